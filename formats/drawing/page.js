// Adds zoom and the values under the pointer. The page is complete without it.
"use strict";

const MAX_ZOOM = 64;
const MAX_WIDTH_PX = 4e6;
const HINT = "Point at the chart for values. Ctrl and the wheel zoom.";

function add(parent, tag, className, text) {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text || "";
  return element;
}

function clock(seconds, decimals) {
  const size = Number(Math.abs(seconds).toFixed(decimals));
  const minutes = String(Math.floor(size / 60) % 60).padStart(2, "0");
  const rest = (size % 60).toFixed(decimals).padStart(decimals ? 3 + decimals : 2, "0");
  return `${seconds < 0 ? "-" : ""}${Math.floor(size / 3600)}:${minutes}:${rest}`;
}

// A line's paths hold sample numbers and values, as steps from one point to the next.
function readLine(group) {
  const { name, unit, start, rate, decimals, reach } = group.dataset;
  const line = {
    name, unit, start: +start, rate: +rate, decimals: +decimals, reach: +reach,
    samples: [], values: [],
  };
  for (const path of group.children) {
    const steps = path.getAttribute("d").match(/-?\d+/g) || [];
    for (let i = 0, sample = 0, value = 0; i < steps.length; i += 2) {
      line.samples.push((sample += +steps[i]));
      line.values.push((value += +steps[i + 1]));
    }
  }
  return line;
}

// Of a whole line, the sample that `choose` rounds to. Of a thinned or uneven one, the nearest.
function sampleAt(line, time, choose) {
  const { samples } = line;
  const exact = (time - line.start) * line.rate;
  const wanted = line.reach > 0 ? exact : choose(exact + 1e-6);
  let low = 0;
  for (let high = samples.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (samples[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  if (low > 0 && wanted - samples[low - 1] < samples[low] - wanted) low--;
  if (!(Math.abs(samples[low] - wanted) <= line.reach * line.rate)) return null;
  return {
    time: line.start + samples[low] / line.rate,
    text: (line.values[low] / 10 ** line.decimals).toFixed(line.decimals),
  };
}

class Timeline {
  constructor(section) {
    this.from = +section.dataset.from;
    this.to = +section.dataset.to;
    this.chart = section.querySelector(".chart");
    this.scroller = section.querySelector(".scroller");
    this.drawing = this.scroller.querySelector("svg");
    this.speed = section.querySelector(".speed");
    this.overview = section.querySelector(".overview");
    this.plainWidth = this.drawing.getBoundingClientRect().width;
    this.plainSpeed = this.speed && +this.speed.textContent;
    this.zoom = 1;
    this.addZoom(section.querySelector("header"));
    this.addReadout(section);
    if (this.overview) this.addWindow();
    this.scroller.addEventListener("scroll", () => this.showPlace());
    addEventListener("resize", () => this.showPlace());
    this.zoomBy(1);
  }

  timeAt(clientX) {
    const box = this.drawing.getBoundingClientRect();
    return this.from + ((clientX - box.left) / box.width) * (this.to - this.from);
  }

  bring(time, clientX) {
    const x = ((time - this.from) / (this.to - this.from)) * this.plainWidth * this.zoom;
    this.scroller.scrollLeft = x - (clientX - this.scroller.getBoundingClientRect().left);
  }

  middle() {
    return this.scroller.getBoundingClientRect().left + this.scroller.clientWidth / 2;
  }

  // The time under `clientX` stays there.
  zoomBy(factor, clientX = this.middle()) {
    const time = this.timeAt(clientX);
    const most = Math.max(1, Math.min(MAX_ZOOM, MAX_WIDTH_PX / this.plainWidth));
    this.zoom = Math.max(1, Math.min(this.zoom * factor, most));
    this.drawing.style.width = `${this.plainWidth * this.zoom}px`;
    this.drawing.style.setProperty("--unzoom", 1 / this.zoom);
    this.bring(time, clientX);
    if (this.speed) this.speed.textContent = +(this.plainSpeed * this.zoom).toPrecision(3);
    this.buttons.out.disabled = this.buttons.reset.disabled = this.zoom === 1;
    this.buttons.in.disabled = this.zoom === most;
    this.showPlace();
  }

  // Zoomed far in, no label of the time axis may be in sight.
  showPlace() {
    const box = this.scroller.getBoundingClientRect();
    const [left, right] = [box.left, box.right].map((x) => this.timeAt(x));
    if (this.cursor.hidden) {
      const [from, to] = [Math.max(left, this.from), Math.min(right, this.to)].map(
        (time) => clock(time, right - left < 10 ? 2 : 0));
      this.readout.textContent = this.zoom > 1 ? `${from} to ${to} is in sight.` : HINT;
    }
    if (!this.overview) return;
    this.window.style.left = `${100 * this.shareOf(left)}%`;
    this.window.style.width = `${100 * (this.shareOf(right) - this.shareOf(left))}%`;
  }

  addZoom(header) {
    const group = add(header, "div", "zoom");
    const button = (text, label, factor) => {
      const element = add(group, "button", "", text);
      element.setAttribute("aria-label", label);
      element.addEventListener("click", () => this.zoomBy(factor));
      return element;
    };
    this.buttons = {
      out: button("−", "Zoom out", 0.5),
      in: button("+", "Zoom in", 2),
      reset: button("Reset", "Reset zoom", 0),
    };
    this.scroller.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.25 : 0.8, event.clientX);
    }, { passive: false });
    this.scroller.addEventListener("keydown", (event) => {
      const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
      if (factor !== undefined && !event.ctrlKey && !event.metaKey) this.zoomBy(factor);
    });
  }

  addReadout(section) {
    this.readout = section.insertBefore(add(section, "output", "readout", HINT), this.chart);
    this.cursor = add(this.chart, "div", "cursor");
    this.cursor.hidden = true;
    for (const type of ["pointermove", "pointerdown"])
      this.drawing.addEventListener(type, (event) => this.showValues(event.clientX));
    this.drawing.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "touch") return;
      this.cursor.hidden = true;
      this.showPlace();
    });
  }

  // Each panel's main line is drawn last, and is named first.
  readLines() {
    const top = (group) => this.drawing.getElementById(
      group.parentNode.getAttribute("clip-path").slice(5, -1)).firstChild.y.baseVal.value;
    const groups = [...this.drawing.querySelectorAll(".line")].reverse();
    return groups.sort((a, b) => top(a) - top(b)).map(readLine);
  }

  showValues(clientX) {
    this.lines = this.lines || this.readLines();
    const pointed = this.timeAt(clientX);
    const main = this.lines[0];
    const first = main && sampleAt(main, pointed, Math.round);
    const step = main && main.reach === 0 ? 1 / main.rate : 0;
    const onGrid = step ? main.start + Math.round((pointed - main.start) / step) * step : pointed;
    const time = first ? first.time : onGrid;
    this.readout.textContent = "";
    add(this.readout, "b", "", clock(time, main && main.rate > 4 ? 3 : 2));
    for (const line of this.lines) {
      const sample = line === main ? first : sampleAt(line, time, Math.floor);
      if (!sample && line !== main) continue;
      this.readout.append(` ${line.name} `);
      const near = sample && line.reach > 0 && sample.time !== time ? "≈" : "";
      const text = sample ? `${near}${sample.text} ${line.unit || ""}`.trim() : "none";
      add(this.readout, "b", "", text);
    }
    this.cursor.hidden = false;
    this.cursor.style.left = `${clientX - this.chart.getBoundingClientRect().left}px`;
  }

  // The overview shows which part is in sight, and a click or a drag on it goes elsewhere.
  addWindow() {
    const { from, to, gutter } = this.overview.dataset;
    this.shareOf = (time) =>
      +gutter + (1 - gutter) * Math.max(0, Math.min(1, (time - from) / (to - from)));
    this.window = add(this.overview, "div", "window");
    this.overview.style.cursor = "pointer";
    const follow = (event) => {
      if (event.buttons !== 1) return;
      const box = this.overview.getBoundingClientRect();
      const share = ((event.clientX - box.left) / box.width - gutter) / (1 - gutter);
      this.bring(+from + share * (to - from), this.middle());
    };
    this.overview.addEventListener("pointerdown", follow);
    this.overview.addEventListener("pointermove", follow);
  }
}

for (const section of document.querySelectorAll(".timeline")) new Timeline(section);
