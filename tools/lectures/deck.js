// Starts the slide show, and shares the keyboard between it and the live views.

const { Reveal: deck, RevealNotes: notes } = /** @type {any} */ (window);

const inView = () => document.activeElement?.closest(".qaplab-view");

deck.initialize({
  width: 1280,
  height: 720,
  margin: 0,
  maxScale: 4,
  center: false,
  hash: true,
  controls: false,
  transition: "none",
  slideNumber: "c",
  pdfMaxPagesPerSlide: 1,
  keyboardCondition: () => !inView(),
  plugins: [notes],
});

// A clicker sends these keys, and a slider that has just been used would take them.
addEventListener(
  "keydown",
  (event) => {
    if (!/^Page(Down|Up)$/.test(event.key) || !inView()) return;
    event.preventDefault();
    event.stopPropagation();
    /** @type {HTMLElement} */ (document.activeElement).blur();
    if (event.key === "PageDown") deck.next();
    else deck.prev();
  },
  true,
);

deck.on("slidechanged", () => {
  for (const playing of document.querySelectorAll(".qaplab-view .play[title='Pause']")) {
    if (playing instanceof HTMLElement) playing.click();
  }
});
