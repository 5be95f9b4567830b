#!/usr/bin/env bash
# Proves profiles/slurm on a real one-node SLURM: a study resumes after a cancelled job, and gives the same
# bytes as a local run. For a disposable Debian machine, as root: it installs system packages. The daemons run
# in namespaces of their own, with only a loopback, and end with this script.
set -euo pipefail
script=$(realpath "$0")
root=$(dirname "$script")/../..

fail() { echo "prove.sh: $*" >&2; exit 1; }

refuse_existing_slurm() {
    [[ -z ${SLURM_CONF:-}${SLURM_CONF_SERVER:-}${SLURM_JOB_ID:-} ]] || fail "SLURM is set up in this shell"
    for file in /etc/slurm{,-llnl}/*.conf /usr/local/etc/slurm.conf /run/slurm/conf/slurm.conf; do
        [[ $file == */plugstack.conf || ! -e $file ]] || fail "SLURM is set up here: $file exists"
    done
    ! grep -qsxE 'slurmctld|slurmd|slurmdbd|sackd' /proc/[0-9]*/comm || fail "a SLURM daemon is running"
    ! timeout 10 scontrol show config &>/dev/null || fail "a SLURM controller answers"
}

install() {
    if ! command -v slurmctld >/dev/null || ! command -v munged >/dev/null || ! command -v ip >/dev/null; then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends slurm-wlm munge iproute2 >/dev/null
    fi
    python3 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet --constraint "$root/requirements.txt" "$root[slurm]"
}

start_slurm() {
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo  # name look-ups want one address besides 127.0.0.1
    mkdir "$work"/{etc,munge,state,spool}
    mount --bind "$work/etc" /etc/slurm  # the executor drops SLURM_CONF, so the file must seem the system's
    cat >/etc/slurm/slurm.conf <<CONF
ClusterName=proof
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge/socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=all Nodes=node Default=YES MaxTime=INFINITE State=UP
CONF
    mungekey --create --keyfile "$work/munge/key"
    munged --foreground --force --key-file "$work/munge/key" --socket "$work/munge/socket" \
        --pid-file "$work/munge/pid" --seed-file "$work/munge/seed" &>"$work/munged.log" &
    wait_for "munge" test -S "$work/munge/socket"
    slurmctld -D &>"$work/slurmctld.log" &
    slurmd -D -N node &>"$work/slurmd.log" &
    wait_for "the node" node_is_idle
}

wait_for() {
    for _ in {1..600}; do "${@:2}" && return; sleep 0.5; done
    fail "gave up waiting for $1; the logs are in $work"
}
node_is_idle() { [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]]; }
simpy_is_running() { victim=$(squeue --noheader --states R --format '%i %k' | awk '/simpy/ {print $1; exit}'); [[ $victim ]]; }

study() {
    mkdir -p "$work/$1/config/studies"
    cp "$(dirname "$script")/study.yaml" "$work/$1/config/studies/proof.yaml"
    timeout 900 "$work/venv/bin/lineqa" reproduce "$work/$1" results/studies/proof/README.md "${@:2}"
}

prove() {
    local on_slurm=(--profile profiles/slurm --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2)
    local table=results/studies/proof/cases.csv batches=$work/cluster/results/work/study-proof
    study local &>"$work/local.log"

    study cluster "${on_slurm[@]}" &>"$work/cancelled.log" &
    local run=$!
    wait_for "a simulation job" simpy_is_running
    squeue --noheader --jobs "$victim" --format 'Cancelling %k, which asked for %C CPU, %m and %l'
    scancel "$victim"
    ! wait $run || fail "the run did not notice the cancelled job"
    [[ ! -e $work/cluster/$table ]] || fail "the table was written without the cancelled batch"
    stat --format '%n %y' "$batches"/by-*.csv >"$work/finished"
    [[ $(wc -l <"$work/finished") == 5 ]] || fail "the other five batches did not all finish"

    study cluster "${on_slurm[@]}" &>"$work/resumed.log"
    [[ $(stat --format '%n %y' "$batches"/by-*.csv | grep -cxFf "$work/finished") == 5 ]] ||
        fail "finished batches were run again"
    cmp "$work/local/$table" "$work/cluster/$table"
    echo "Passed: SLURM ran $(cat "$work"/{cancelled,resumed}.log | grep -c 'has been submitted') jobs," \
        "resumed after a cancelled one, and gave the local run's $(($(wc -l <"$work/local/$table") - 1)) rows."
}

refuse_existing_slurm
if [[ $$ == 1 && -d ${work:-} ]]; then  # inside the namespaces
    start_slurm
    prove
else
    [[ ${1:-} == --disposable-machine ]] || fail "this installs SLURM: pass --disposable-machine if that is fine"
    [[ $EUID == 0 ]] || fail "run this as root"
    work=$(mktemp -d)
    export work
    echo "Working in $work, which is removed if all goes well."
    install
    unshare --net --mount --pid --fork --kill-child --mount-proc bash "$script"
    rm -rf "$work"
fi
