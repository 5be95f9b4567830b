// What a reader would hold against the page, as it is laid out at this moment.
(() => {
  const faults = [], edge = document.documentElement.clientWidth;
  const box = (element) => element.getBoundingClientRect();
  const shown = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
  if (document.documentElement.scrollWidth > edge) faults.push("the page scrolls sideways");
  for (const element of shown("text, td, p, li, h1, code")) {
    const {left, right} = box(element);
    if (left < -1 || right > edge + 1) faults.push(`past the edge: ${element.textContent}`);
    const scale = element.getScreenCTM ? element.getScreenCTM().a : 1;
    if (scale * parseFloat(getComputedStyle(element).fontSize) < 10.9) faults.push(`tiny: ${element.textContent}`);
  }
  for (const figure of shown("figure")) {
    const texts = [...figure.querySelectorAll("text")].filter((e) => e.checkVisibility() && e.textContent);
    if (!texts.length) faults.push("an empty figure");
    const boxes = texts.map(box);
    boxes.forEach((a, i) => boxes.slice(0, i).forEach((b, j) => {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      // A line's box is taller than its letters.
      if (across > 0 && down > a.height / 3) faults.push(`${texts[i].textContent} covers ${texts[j].textContent}`);
    }));
  }
  return faults;
})()
