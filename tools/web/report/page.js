// Draws the report from the data that data.c made. Text only ever becomes text nodes.
"use strict";

const tape = JSON.parse(document.getElementById("data").textContent);

// In the order of enum byte_origin.
const ORIGINS = [
    "Clear on the tape.",
    "A close call, or one that parity settled.",
    "Settled by another channel or take.",
    "Changed to satisfy the checksum.",
    "Nothing was heard here, so the value is a guess.",
    "Given with --set.",
];
const READ = 0, LOST = 4, GIVEN = 5;
const KINDS = ["sure", "mended", "doubtful", "lost"];
const WAVE_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// Elements and words

function fill(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    for (const child of children.flat(Infinity)) if (child) node.append(child);
    return node;
}

const html = (tag, attributes, ...children) =>
    fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const hex = (number, digits) => number.toString(16).toUpperCase().padStart(digits, "0");
const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const chip = (kind, text = kind) => html("span", {class: `chip ${kind}`}, text);
const range = ([first, last]) => hex(first, 4) + (last > first ? `-${hex(last, 4)}` : "");
const addresses = file => file.has_address ? range([file.start, file.end]) : "no address";
const fileTitle = file => `${file.number}. ${file.name || file.format}`;
const channelName = (recording, channel) =>
    recording.channels === 2 ? ["left", "right"][channel] : `channel ${channel + 1}`;

function clock(seconds, decimals = 0) {
    const rounded = Number(seconds.toFixed(decimals));
    const rest = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0");
    return `${Math.floor(rounded / 60)}:${rest}`;
}

function unpack(file, index) {
    file.number = index + 1;
    file.bytes = file.bytes.map(([value, origin, nines, recording, milliseconds], offset) => ({
        offset, value, origin, nines, recording,
        seconds: milliseconds / 1000,
        kind: origin === READ ? "sure" : "mended",
    }));
    for (const [first, last] of file.doubtful)
        for (const byte of file.bytes.slice(first - file.start, last - file.start + 1)) {
            byte.kind = byte.origin === LOST ? "lost" : "doubtful";
            byte.nines = Math.min(byte.nines, 2); // however clear it sounded, no check vouches for it
        }
    for (const [first, last] of file.unplaced)
        for (const byte of file.bytes.slice(first - file.start, last - file.start + 1))
            byte.isUnplaced = true;
    for (const {address, values} of file.candidates ?? [])
        file.bytes[address - file.start].candidates = values;
}

// The receiver also follows false leads between files, whose figures would swamp the scales.
function dropFalseLeads(recording, index) {
    const takes = tape.files.flatMap(file => file.takes).filter(take => take.recording === index);
    if (takes.length === 0) return;
    recording.traces = recording.traces.map(points => points.filter(([seconds]) =>
        takes.some(take => seconds >= take.start_seconds - 0.2 && seconds <= take.end_seconds)));
}

// A recording: its timeline and plots, on one axis of time

const PLOT = {width: 1140, left: 128, right: 1128, lane: 22, height: 54, gap: 10};

function timeAxis(recording, x, bottom) {
    const steps = [0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800];
    const step = steps.find(seconds => recording.seconds / seconds <= 12) ?? 3600;
    const marks = [];
    for (let seconds = 0; seconds <= recording.seconds; seconds += step)
        marks.push(
            svg("line", {class: "grid", x1: x(seconds), x2: x(seconds), y1: 0, y2: bottom}),
            svg("text", {x: x(seconds), y: bottom + 14, "text-anchor": "middle"},
                clock(seconds, step < 1 ? 1 : 0)));
    return marks;
}

function timeline(index, x) {
    return tape.files.map(file => file.takes.filter(take => take.recording === index).map(take => {
        const left = x(take.start_seconds), width = Math.max(x(take.end_seconds) - left, 2);
        const label = fileTitle(file).slice(0, Math.max(0, (width - 6) / 7.5));
        return svg("a", {class: `take ${file.status}`, href: `#file-${file.number}`},
            svg("title", {}, `${fileTitle(file)}, ${addresses(file)}, ${file.status}`),
            svg("rect", {x: left, y: 1, width, height: PLOT.lane, rx: 3}),
            svg("text", {x: left + 5, y: 16}, label));
    }));
}

const unreadIn = index => tape.unread.filter(span => span.recording === index);
const unreadText = span =>
    `Unread from ${clock(span.start_seconds)} to ${clock(span.end_seconds)}: ${span.text}.`;

function unreadMarks(index, x) {
    return unreadIn(index).map(span => {
        const left = x(span.start_seconds), width = Math.max(x(span.end_seconds) - left, 2);
        return svg("g", {class: "take lost"},
            svg("title", {}, unreadText(span)),
            svg("rect", {x: left, y: 1, width, height: PLOT.lane, rx: 3}),
            svg("text", {x: left + 5, y: 16}, width > 55 ? "unread" : ""));
    });
}

function plotFrame(title, top, highLabel, lowLabel) {
    const {left, right, height} = PLOT;
    const label = (y, text) => svg("text", {x: left - 6, y, "text-anchor": "end"}, text);
    return [svg("rect", {class: "band", x: left, y: top, width: right - left, height}),
            svg("text", {class: "title", x: 0, y: top + height / 2 + 4}, title),
            label(top + 9, highLabel), label(top + height - 1, lowLabel)];
}

// The scale runs between multiples of `step`. The line breaks where no signal was followed.
function tracePlot(recording, x, top, {title, unit, step, value}) {
    const values = recording.traces.flat().map(value).filter(Number.isFinite);
    if (values.length === 0) return plotFrame(title, top, "", "");
    const low = step * Math.floor(Math.min(...values) / step - 0.1);
    const high = step * Math.ceil(Math.max(...values) / step + 0.1);
    const y = point => top + PLOT.height * (high - value(point)) / (high - low);
    const longestGap = Math.max(0.5, recording.seconds / 400);

    const lines = recording.traces.map((points, channel) => svg("path", {
        class: channel % 2 ? "line odd" : "line",
        d: points.map((point, i) => {
            const joined = i > 0 && point[0] - points[i - 1][0] < longestGap;
            return `${joined ? "L" : "M"}${x(point[0]).toFixed(1)} ${y(point).toFixed(1)}`;
        }).join(""),
    }));
    return [plotFrame(title, top, high + unit, low + unit), lines];
}

// Each bar shows the least sure byte of its stretch of tape, and reaches as far as its bytes do.
function confidencePlot(index, x, top) {
    const bars = [];
    for (const file of tape.files) {
        let bar = null;
        file.bytes.forEach((byte, i) => {
            if (byte.recording !== index) return;
            const left = x(byte.seconds), next = file.bytes[i + 1]?.seconds - byte.seconds;
            if (!bar || Math.abs(left - bar.left) >= 2) bars.push(bar = {left, nines: 6, rank: 0});
            bar.right = x(byte.seconds + (next > 0 && next < 0.1 ? next : 0));
            bar.nines = Math.min(bar.nines, byte.nines);
            bar.rank = Math.max(bar.rank, KINDS.indexOf(byte.kind));
        });
    }
    const shapes = bars.map(({left, right, nines, rank}) => {
        const height = PLOT.height * (1 + nines) / 7;
        return svg("rect", {class: `bar ${KINDS[rank]}`, x: left, y: top + PLOT.height - height,
                            width: Math.max(right - left, 1), height});
    });
    return [plotFrame("Confidence", top, "certain", "a guess"), shapes];
}

function plots(recording, index) {
    const x = seconds =>
        PLOT.left + (PLOT.right - PLOT.left) * seconds / Math.max(recording.seconds, 0.001);
    const top = row => PLOT.lane + PLOT.gap + row * (PLOT.height + PLOT.gap);
    const bottom = top(4) - PLOT.gap;
    const traces = [
        {title: "Level", unit: " dB", step: 6, value: point => point[1]},
        {title: "Speed", unit: "%", step: 1, value: point => 100 * point[2]},
        {title: "Signal to noise", unit: " dB", step: 10, value: point => point[3]},
    ];
    return svg("svg", {class: "plots", viewBox: `0 0 ${PLOT.width} ${bottom + 18}`},
        timeAxis(recording, x, bottom),
        svg("text", {class: "title", x: 0, y: 16}, "Timeline"),
        timeline(index, x),
        unreadMarks(index, x),
        traces.map((trace, row) => tracePlot(recording, x, top(row), trace)),
        confidencePlot(index, x, top(3)));
}

function recordingCard(recording, index) {
    const keys = recording.traces.map((points, channel) =>
        recording.channels > 1 && points.length > 0 &&
        html("span", {class: channel % 2 ? "faint key odd" : "faint key"},
             `\u2014 ${channelName(recording, channel)}`));
    return html("section", {class: "card"},
        html("div", {class: "heading"},
            html("h2", {}, recording.path === "-" ? "Standard input" : recording.path),
            html("span", {class: "faint"}, `${clock(recording.seconds)}, ${recording.rate} Hz, ` +
                 plural(recording.channels, "channel")),
            keys),
        html("div", {class: "scroll"}, plots(recording, index)),
        html("ul", {class: "advice"},
            unreadIn(index).map(span => html("li", {class: "unread"}, unreadText(span))),
            recording.advice.map(item => html("li", {}, item.text))));
}

// A file: its bytes, and the sound of the chosen one

function waveformPicture(waveform) {
    const width = 480, height = 150, points = [...waveform.points];
    const x = milliseconds => width * milliseconds / (points.length * waveform.step_ms);
    let start = waveform.lead_ms;
    const bits = waveform.bits.map(([value, length], i) => {
        const left = x(start), right = x(start += length);
        const label = i === 0 ? "start" : i === waveform.bits.length - 1 ? "stop" : `${value}`;
        return [value && svg("rect", {class: "one", x: left, y: 0, width: right - left, height}),
                svg("line", {class: "grid", x1: left, x2: left, y1: 0, y2: height}),
                svg("text", {x: (left + right) / 2, y: height - 6, "text-anchor": "middle"}, label)];
    });
    const line = points.map((letter, i) =>
        `${x(i * waveform.step_ms).toFixed(1)},${126 - 1.9 * WAVE_LETTERS.indexOf(letter)}`);
    return svg("svg", {class: "waveform", viewBox: `0 0 ${width} ${height}`, role: "img"},
        svg("title", {}, "The sound of this byte"),
        bits, svg("polyline", {class: "line", points: line.join(" ")}));
}

function byteDetails(byte) {
    const recording = tape.recordings[byte.recording], waveform = byte.waveform;
    const doubt = byte.isUnplaced ? "It may belong at another address." : "It may be wrong.";
    const odds = byte.origin === GIVEN ? "" : byte.nines < 3 ? doubt :
        `The chance that it is wrong is under 1 in ${(10 ** byte.nines).toLocaleString("en")}.`;
    const place = [`At ${clock(byte.seconds, 3)}`];
    if (tape.recordings.length > 1) place.push(recording.path);
    if (waveform && recording.channels > 1) place.push(channelName(recording, waveform.channel));

    let sound = null;
    if (waveform?.points) sound = waveformPicture(waveform);
    else if (waveform) sound = html("p", {class: "faint"}, "The recording ends before this byte.");
    else if (byte.kind !== "sure")
        sound = html("p", {class: "faint"}, `A report holds ${tape.most_waveforms} waveforms at ` +
                     "most. Look at this time in an audio editor.");
    return [html("p", {}, `${ORIGINS[byte.origin]} ${odds}`), candidateTable(byte), sound,
            html("p", {class: "faint"}, place.join(", ") + "." + (waveform?.bits.length ?
                " The bits are those of the value shown, lowest first." : ""))];
}

function candidateTable(byte) {
    if (!byte.candidates?.length) return null;
    const rows = byte.candidates.map(({value, probability, meaning}) => html("tr", {},
        html("td", {class: "mono"}, hex(value, 2)),
        html("td", {}, `${Math.min(Math.max(Math.round(100 * probability), 1), 99)}%`),
        html("td", {class: "mono meaning"}, meaning)));
    const headings = ["Candidate", "Odds", byte.line ? "Would read" : ""];
    return html("table", {class: "candidates"},
        html("tr", {}, headings.map(text => html("th", {}, text))), rows);
}

// The listing or disassembly. A line is marked in words too, not by its colour alone.
function sourceView(file, reveal) {
    if (!file.lines) return null;
    return html("div", {class: "source mono"}, file.lines.map(([offset, size, text]) => {
        const bytes = file.bytes.slice(offset, offset + size);
        const doubtful = bytes.find(byte => byte.kind === "doubtful" || byte.kind === "lost");
        const line = html("div", {class: doubtful ? "doubtful" : ""},
            html("span", {class: "faint"}, hex(file.start + offset, 4)), doubtful ? " ? " : "   ",
            text);
        line.onclick = () => reveal(doubtful ?? bytes[0]);
        for (const byte of bytes) byte.line = line;
        return line;
    }));
}

function bringIntoView(view, node) {
    const top = node.offsetTop - view.scrollTop;
    if (top < 0 || top > view.clientHeight - node.offsetHeight)
        view.scrollTop = node.offsetTop - view.clientHeight / 2;
}

function hexView(file, choose) {
    const rows = [];
    for (let offset = 0; offset < file.bytes.length; offset += 16) {
        const bytes = file.bytes.slice(offset, offset + 16);
        for (const byte of bytes) {
            byte.cell = html("span", {class: `byte ${byte.kind}`}, hex(byte.value, 2));
            if (byte.isUnplaced) byte.cell.classList.add("unplaced");
            byte.cell.onclick = () => choose(byte);
        }
        const text = bytes.map(({value}) =>
            value >= 32 && value < 127 ? String.fromCharCode(value) : ".").join("");
        rows.push(html("div", {}, `${hex(file.start + offset, 4)} `, bytes.map(byte => byte.cell),
                       "   ".repeat(16 - bytes.length) + " " + text));
    }
    return html("div", {class: "hex mono"}, rows);
}

function explorer(file) {
    const inspector = html("div", {class: "inspector", "aria-live": "polite"});
    const previous = html("button", {}, "\u2190 Previous"), next = html("button", {}, "Next \u2192");
    const title = html("h3", {}), details = html("div", {});
    const unclear = file.bytes.filter(byte => byte.kind !== "sure");
    const view = hexView(file, choose), source = sourceView(file, reveal);

    function aim(button, byte) {
        button.disabled = !byte;
        button.onclick = () => reveal(byte);
    }
    function choose(byte) {
        view.querySelector(".chosen")?.classList.remove("chosen");
        byte.cell.classList.add("chosen");
        source?.querySelector(".chosen")?.classList.remove("chosen");
        byte.line?.classList.add("chosen");
        if (byte.line) bringIntoView(source, byte.line);
        title.textContent = `${hex(file.start + byte.offset, 4)}: ${hex(byte.value, 2)}`;
        details.replaceChildren(html("div", {}, byteDetails(byte)));
        aim(previous, unclear.filter(other => other.offset < byte.offset).pop());
        aim(next, unclear.find(other => other.offset > byte.offset));
    }
    function reveal(byte) {
        choose(byte);
        bringIntoView(view, byte.cell);
    }

    const key = KINDS.map(kind => [kind, file.bytes.filter(byte => byte.kind === kind).length])
        .map(([kind, count]) => count > 0 && [chip(kind, `${count} ${kind}`), " "]);
    fill(inspector, {}, [html("div", {class: "heading"}, title, unclear.length && [previous, next]),
                         details, html("p", {}, key)]);
    const first = unclear.find(byte => byte.kind !== "mended" && byte.waveform) ??
        unclear[0] ?? file.bytes[0];
    return {node: html("div", {class: "columns"}, view, source, inspector),
            start: () => reveal(first)};
}

function sumRemark({on_tape, computed}) {
    if (on_tape === null) return "The sum on tape was not heard for certain.";
    return `The sum on tape is ${hex(on_tape, 2)}, and these bytes come to ${hex(computed, 2)}.`;
}

function fileRemarks(file) {
    return [
        file.unreadable.length && `Unreadable: ${file.unreadable.map(range).join(", ")}.`,
        file.unplaced.length &&
            `Read clearly, place unsure: ${file.unplaced.map(range).join(", ")}.`,
        file.check && file.status !== "ok" && sumRemark(file.check),
        file.missing_blocks?.length &&
            `Missing blocks (hex): ${file.missing_blocks.map(block => hex(block, 2)).join(", ")}.`,
        file.address_doubtful && "The header is lost or unclear, so the address may be wrong.",
        file.name_doubtful && "The name is unclear.",
        file.cut_short && "The signal stops before the end of the file.",
        file.path && `Saved as ${file.path}.`,
    ].filter(Boolean).join(" ");
}

// A tape may hold a megabyte, so a file's bytes are drawn only when its card is opened.
function fileCard(file) {
    const card = html("details", {class: "card", id: `file-${file.number}`},
        html("summary", {}, html("div", {class: "heading"},
            html("h2", {}, fileTitle(file)), chip(file.status),
            html("span", {class: "faint"},
                 `${file.format}, ${addresses(file)}, ${plural(file.size, "byte")}`))),
        html("p", {class: "faint"}, fileRemarks(file)));
    file.open = () => {
        card.open = true;
        if (file.size === 0 || card.querySelector(".hex")) return;
        const {node, start} = explorer(file);
        card.append(node);
        start();
    };
    card.ontoggle = () => card.open && file.open();
    return card;
}

// The page

function catalogue() {
    const headings = ["File", "Time", "Format", "Addresses", "Bytes", "Status"];
    const rows = tape.files.map(file => html("tr", {}, [
        html("a", {href: `#file-${file.number}`, class: "mono"}, fileTitle(file)),
        clock(file.takes[0].start_seconds), file.format,
        html("span", {class: "mono"}, addresses(file)), `${file.size}`, chip(file.status),
    ].map(cell => html("td", {}, cell))));
    return html("section", {class: "card scroll"},
        html("table", {}, html("tr", {}, headings.map(text => html("th", {}, text))), rows));
}

function totals() {
    const counts = ["ok", "repaired", "mended", "damaged"].map(status => {
        const count = tape.files.filter(file => file.status === status).length;
        return count > 0 && chip(status, `${count} ${status}`);
    });
    return [chip("", tape.files.length ? plural(tape.files.length, "file") : "No files found"),
            counts,
            tape.unread.length > 0 && chip("damaged", `${tape.unread.length} unread`),
            tape.blocks && chip("", `Blocks: ${tape.blocks.good} good, ${tape.blocks.bad} bad`)];
}

function openLinkedFile() {
    tape.files.find(file => location.hash === `#file-${file.number}`)?.open();
}

tape.files.forEach(unpack);
tape.recordings.forEach(dropFalseLeads);
for (const waveform of tape.waveforms)
    tape.files[waveform.file].bytes[waveform.offset].waveform = waveform;

document.title = `Tape report: ${tape.recordings.map(recording => recording.path).join(", ")}`;
fill(document.body, {}, [
    html("header", {}, html("h1", {}, "Tape report"), totals()),
    tape.files.length > 1 && catalogue(),
    tape.recordings.map(recordingCard),
    tape.files.map(fileCard),
    html("footer", {}, `Made by microtan ${tape.version}.`),
]);

const troubled = tape.files.filter(file => file.status !== "ok");
for (const file of (troubled.length ? troubled : tape.files).slice(0, 4)) file.open();
window.onhashchange = openLinkedFile;
openLinkedFile();
