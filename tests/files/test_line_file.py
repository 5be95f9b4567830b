"""Files as people save them give the reference line, or a message that says what to write."""

import re
from pathlib import Path

import numpy as np
import pytest

from line_files import CLEAN, HEADINGS, YAML, assert_reference, columns

GERMAN = (
    "Linie 3;;;;\r\nMachine;Cycle Time (s);MTBF (h);MTTR (min);Buffer After\r\n"
    "Säge;36;0,2;1,2;2\r\nDrehbank ;30;0,5;6;4\r\nWäsche;40;1;3;\r\n"
)
PLAIN = (
    "machine,processing_rate,failure_rate,repair_rate,buffer_after\n"
    "a,1,.05,.5,2\nb,1.2,.02,.1,4\nc,.9,.01,.2,"
)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    file = read(GERMAN.encode(encoding))
    assert_reference(file)
    assert file.names == ("Säge", "Drehbank", "Wäsche")


def test_shift_jis_and_a_named_encoding(read):
    for names, encoding, given in [
        (("組立", "塗装", "c"), "cp932", None),
        (("Пила", "Станок", "Мойка"), "cp1251", "cp1251"),
    ]:
        text = CLEAN.replace("saw", names[0]).replace("lathe", names[1]).replace("washer", names[2])
        file = read(text.encode(encoding), encoding=given)
        assert_reference(file)
        assert file.names == names
        assert any("Shift-JIS" in sentence for sentence in file.assumptions) == (given is None)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.upper().replace(",", " , "),
        CLEAN.replace("\n", "\r"),
        f"```csv\n{CLEAN}```\n",
        "sep=,\nLine 3, as built\n\n" + CLEAN.replace("\n", "\n,,,,\n\n") + "\nchecked in May\n",
        CLEAN.replace(
            "Cycle time (s),MTBF (h),MTTR (min)", "CycleTime [sec],mttf_hours,Mean time to repair in min"
        ),
        CLEAN.replace(
            "Cycle time (s),MTBF (h),MTTR (min),Buffer after", "Cycle time,MTBF,MTTR,Buffer\n,s,[h],min,"
        ),
        CLEAN.replace("36", "\uff13\uff16").replace(",3,", ",3,0"),
        CLEAN.replace("1.2", "72 s"),
        columns(cycle=None, cycle_time="36 s,0.5min,00:00:40"),
        columns(cycle=None, **{"Parts per hour": "100,120,90"}),
        columns(cycle=None, **{"Capacity (pcs/h)": "100,120,90"}),
        columns(cycle=None, processing_rate="100/h,2 per min,1.5 parts/min"),
        columns(**{"parts/h": "100,120,90.4", "Availability": "91%,83%,95%"}),
        columns(mtbf=None, availability="0.90909091,0.83333333,0.95238095"),
        columns(mttr=None, **{"Availability (%)": "90.909091,83.333333,95.238095"}),
        columns(mtbf=None, **{"failure rate (1/h)": "5,2,1"}),
        columns(mttr=None, **{"MTTR (mm:ss)": "1:12,6:00,3:00"}),
        columns(buffer=None, buffer_before=",2,4"),
        GERMAN.replace("MTBF (h)", "MTBF (s)")
        .replace("0,2", "720")
        .replace("0,5", "1.800")
        .replace(";1;", ";3 600;"),
        GERMAN.replace("1,2", "1,200"),
        CLEAN + "Measured in May, by Bob\n",
        "[-],[s],[h],[min],[-]\n" + CLEAN.replace(HEADINGS, "Machines,Cycle,MTBF,MTTR,Buffer after\n"),
        columns(cycle=None, **{"Parts per hour (pph)": "100,120,90"}),
        columns(**{"Machine no.": "7,8,9", "Parallel": "N,0,1"}),
        *(
            CLEAN.replace(HEADINGS, headings + "\n")
            for headings in [
                "Maschine,Taktzeit in Sekunden,Störabstand (Std.),Stördauer [Minuten],Puffer danach (Stück)",
                "Anlage,Zykluszeit (Sek./Stück),Stoerabstand (Stunden),MTTR (Min),PUFFERGRÖSSE",
                "設備名,サイクルタイム(秒/個),平均故障間隔(時間),平均修復時間【分】,後バッファ(個)",
                "工程,ﾀｸﾄﾀｲﾑ,MTBF,MTTR,バッファ容量\n,秒,時間,分,台",
            ]
        ),
        columns(cycle=None, mtbf=None, **{"Teile pro Stunde": "100,120,90", "故障率(回/時)": "5,2,1"}),
    ],
)
def test_ways_to_write_the_same_line(read, text):
    assert_reference(read(text))


def test_a_file_without_units_keeps_its_own(read):
    assert_reference(read(PLAIN), per_hour=False)


def test_what_is_ignored_is_listed(read):
    file = read(columns(Notes="old,,new", **{"MTTR source": "log,log,guess", "Cost": "5,6,7"}))
    assert_reference(file, warned=True)
    assert file.ignored == ("'Notes'", "'MTTR source'", "'Cost'")


@pytest.mark.parametrize("cells", [",", "-,-", "never,", "inf,3", "2,0"])
def test_a_machine_that_never_fails(read, cells):
    assert read(CLEAN.replace("0.5,6", cells)).line.failure_rates == pytest.approx((5, 0, 1))


def test_the_optional_columns(read):
    file = read(columns(cv="0,0.3,50%", blocking="After service,,", buffer_min="1,,", buffer_max=",9,"))
    assert (file.line.cycle_cv, file.line.blocking) == ((0, 0.3, 0.5), "after-service")
    assert (file.minimum, file.maximum) == ((1, None), (None, 9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("MTBF (h)", "MTBF"), r"row 2, column C \('MTBF'\): this has no unit"),
        (columns(mttr=None, mttr_="1.2 min,6,3 min"), "row 3, column E .* no unit"),
        (
            HEADINGS + 'a,36,"1,200",1,2\nb,30,5,6,',
            r"row 2, column C .* could be 1200 or 1.2: write 1200 or 1,2000",
        ),
        (HEADINGS.replace(",", ";") + "a;36;1.200;1;2\nb;30;5;6;", "row 2, column C .* could be 1200 or 1.2"),
        (CLEAN.replace("0.2", "1,200"), "row 2, column F: a comma seems to have split"),
        ("machine,cycle time,accumulation\na,2,100\nb,2,\n", "If none has, 'accumulation' is unknown"),
        (columns(Notes=",,").replace("0.2", "1,200"), "row 2, column F: a comma seems to have split"),
        (
            PLAIN.replace("processing_rate", "mu"),
            "row 1, column B: 'mu' is ambiguous: write processing_rate or",
        ),
        (columns(Capacity="1,2,1"), "'Capacity' is ambiguous: .*buffer_after.*parts per hour.*side by side"),
        (CLEAN.replace(",4\n", ",-1\n"), "row 3, column E .* or 'unlimited'"),
        (CLEAN.replace("36", "-36"), "write the mean time for one part, over 0"),
        (CLEAN.replace("36", "30-40"), "is not one number"),
        (CLEAN.replace("MTBF (h)", "MTBF (cycles)"), "row 2, column C .* cycles must be 1 or more"),
        (columns(setup="0,5,0"), "set-up as a cause of stops"),
        (columns(variance="4,1,1"), "square root over the mean"),
        (CLEAN.replace("MTBF (h)", "MTBF (shifts)"), "'shifts' is no unit of time"),
        (
            CLEAN.replace("MTBF (h),MTTR (min)", "Ausfall,Reparatur"),
            "is unknown, and no column gives the failures",
        ),
        (CLEAN.replace("MTTR", "MTR"), "row 1, column D: 'MTR .min.' is unknown"),
        (CLEAN.replace("Cycle", "Takt"), "row 1, column B: 'Takt time .s.' is unknown"),
        (CLEAN.replace("0.5,", ","), "row 3, column C .* this is empty"),
        (CLEAN.replace("0.5,", "0,"), "row 3, column C .* write 'never'"),
        (CLEAN.replace("0.5,", "-5,"), "row 3, column C .* out of range"),
        (CLEAN.replace("0.5,", "1e999,"), "row 3, column C .* out of range"),
        (CLEAN.replace("0.5,", "n/a,"), "row 3, column C .* not a number"),
        (CLEAN.replace("30", "0"), "row 3, column B .* this is 0"),
        (CLEAN.replace(",6,", ",6:00,"), "hours and minutes, or minutes and seconds"),
        (CLEAN.replace(",4\n", ",\n"), "row 3, column E .* this is empty"),
        (CLEAN.replace(",4\n", ",4.5\n"), "row 3, column E .* whole number"),
        (CLEAN.replace(",3,", ",3,5"), "row 4, column E .* no buffer after the last machine"),
        (columns(buffer=None, Buffer=",2,4"), "before or after"),
        (columns(buffer=None), "no column gives the buffers"),
        (columns(availability="91%,70%,95%"), r"row 3, column F .* is 83.3%, not 70.0%"),
        (columns(mtbf=None, **{"Availability (%)": "0.9,0.8,0.9"}), "could be 0.9% or 90%"),
        (columns(mtbf=None, availability="90,1,95"), "could be 1% or 100%"),
        (columns(pph="100,100,90"), "row 3, column F .* contradicts row 3, column B"),
        (columns(blocking="after-service,before-service,"), "the same for every machine"),
        (CLEAN + "Total,106,,,\n", "row 5, column A: 'Total' looks like a summary"),
        (CLEAN.replace("lathe", '"lathe'), "row 3 opens a quote"),
        (columns(Lanes="1,2,1"), "row 3, column F .* seems to give parallel machines.* 'count'"),
        (columns(**{"In parallel": "no,yes,no"}), "row 3, column F .* number of like machines"),
        (columns(Sequence="2,1,3"), "row 1, column F: .* sort them"),
        (CLEAN + "\n" + CLEAN, "row 6 starts a second table"),
        (columns(Unit="s,s,s"), "row 1, column F: this column holds units"),
        (CLEAN.replace(",3,", ",3,0") + ",106,,,", "row 5, column A: this row has no name"),
        (columns(Notes='",",new'), "row 2 opens a quote"),
        ("machine,pph,buffer after\na,950,2\nb,1,000", "row 3, column C: a comma seems"),
        (columns(Notes="old,,new").replace("0.5,6,4,", "1,200,6,4"), "row 3, column F: a comma seems"),
        (columns(mtbf=None, mttr=None, Uptime="3,n/a,4"), "'Uptime' is ambiguous"),
        (columns(cv="30,20,10"), "could be 30% or 3000%"),
        (columns(buffer=None, buffer_before=",2,4", buffer_max=",5,5"), "limits belong to the buffer after"),
        (HEADINGS, "no machines under the headings"),
        ("", "no row of headings"),
        ("Poste;Temps de cycle\na;3", "Unknown here: 'Poste', 'Temps de cycle'. .*synonyms.toml"),
        ("Station,Duration,Status,Reason\na,3,ok,x\nb,4,ok,y", "no row of headings"),
        pytest.param(HEADINGS + "m,1,1,1,1\n" * 501, "over 500 machines", id="long"),
        pytest.param(CLEAN + " " * 10**6, "over 1 MB", id="large"),
        (b"\xd0\xcf\x11\xe0 and so on", "old or password-protected"),
        (b"PK\x03\x04 and so on", "cannot be read as an .xlsx"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16 text"),
    ],
)
def test_nothing_is_guessed(read, text, message):
    with pytest.raises(ValueError, match=rf"(?s)line\.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_file_raises_nothing_but_a_message(read, seed):
    random, refused = np.random.default_rng(seed), 0
    for _ in range(60):
        for text, suffix in ((CLEAN, "csv"), (GERMAN, "csv"), (YAML, "yaml")):
            data = bytearray(text.encode())
            for _ in range(3):
                data[random.integers(len(data))] = random.choice(list(b'\0\n"#%,-.019:;[]e{} \xe4'))
            try:
                read(bytes(data), suffix)
            except ValueError as error:
                refused += f"line.{suffix}: " in str(error)
    assert refused > 100


def test_all_problems_come_in_one_message_in_the_order_of_the_file(read):
    text = (
        columns(cycle=None, Capacity="1,2,1", scrap="0,0,3").replace("6,4", "soon,4.5").replace("0.2", "-1")
    )
    with pytest.raises(ValueError, match="it has 7 problems") as refusal:
        read(text + "\nTotal,1,1,,,")
    assert re.findall(r"\n- (no column|row \d, column \w)", str(refusal.value)) == [
        "no column",
        *(f"row {row}, column {column}" for row, column in ("1E", "2B", "3C", "3D", "4F", "5A")),
    ]


def test_a_fault_in_every_row_leaves_room_for_the_others(read):
    rows = "".join(f"m{i},-{i + 1},soon,1,1\n" for i in range(400))
    with pytest.raises(ValueError, match=r"(?s)399 more.*395 more.*no buffer after the last") as refusal:
        read(HEADINGS + rows)
    assert str(refusal.value).count("\n") == 7


@pytest.mark.parametrize(
    ("headings", "row", "rows"),
    [
        ("Machine,Began,Minutes", "m{machine},2026-03-02 06:{minute},4", 30),
        ("Zeitstempel;Linie;Code", "02.03.2026 06:{minute};3;{machine}", 4),
        ("station,time,state", "m{machine},{minute},down", 700),
        ("timestamp,machine,cycle time", "2026-03-02T06:{minute}:00,m{machine},36", 2000),
        ("設備,停止開始,停止時間", "m{machine},2026/3/2 6:{minute},4", 60000),
    ],
)
def test_a_log_is_called_one(read, headings, row, rows):
    lines = (row.format(machine=i % 3, minute=10 + i % 50) for i in range(rows))
    with pytest.raises(ValueError, match=r"log of events, with a row for each\. A line file has one row for"):
        read("\n".join([headings, *lines]))


def test_the_manuals_examples(read):
    page = (Path(__file__).parents[2] / "docs/line-files.md").read_text("utf-8")
    examples = re.findall(r"```(csv|yaml)\n(.*?)```", page, re.DOTALL)
    plain, causes, products, mixed, nested = files = [read(text, suffix) for suffix, text in examples]
    assert not any(file.warnings for file in files)
    assert [stop.mtbf for stop in causes.line.rows[0].stops] == [8, 200]
    assert products.line.processing_rates == pytest.approx((3600 / 34.5, 3600 / 32))
    assert nested.line.repair_rates == pytest.approx((50, 10))
    assert_reference(plain, per_hour=False)
    assert mixed.line.processing_rates == pytest.approx((100, 120))


def test_remarks_and_labels_are_not_taken_for_failures(read):
    file = read(columns(mtbf=None, mttr=None, **{"Op no": "10,20,30", "Staff": "2 operators,,"}))
    assert (file.line.failure_rates, file.ignored) == ((0, 0, 0), ("'Op no'", "'Staff'"))
