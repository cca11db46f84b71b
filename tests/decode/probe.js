// Runs after the report's own script: clicks each doubtful byte, and notes what the page shows.
"use strict";
(() => {
    const all = selector => [...document.querySelectorAll(selector)];

    function inspect(cell) {
        cell.click();
        const wave = document.querySelector(".inspector polyline");
        return {
            address: parseInt(document.querySelector(".inspector h3").textContent, 16),
            points: wave?.points.length,
            height: wave?.getBBox().height,
            line: document.querySelector(".source .chosen")?.textContent,
            meanings: all(".candidates .meaning").map(node => node.textContent),
        };
    }

    const found = {
        text: document.body.innerText,
        headings: all("h2").map(node => node.textContent),
        plots: all(".plots .title").map(node => node.textContent),
        linePoints: all(".plots .line").map(node => node.getAttribute("d").split("L").length),
        hex: all(".byte").map(node => node.textContent).join(""),
        colours: new Set(all(".byte").map(node => getComputedStyle(node).backgroundColor)).size,
        doubtful: all(".byte.doubtful, .byte.lost").map(inspect),
        unplaced: all(".byte.unplaced").length,
        lines: all(".source > div").map(node => node.textContent),
        strayElements: all("img, i").length,
    };
    const result = document.body.appendChild(document.createElement("pre"));
    result.id = "found";
    result.textContent = btoa(JSON.stringify(found).replace(/[^ -~]/g, "?"));
})();
