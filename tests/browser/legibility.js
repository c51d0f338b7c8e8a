// What is hard to read in a view as it stands: small type, and words that are cut off or covered.
(view, least) => {
  const faults = [];
  const walker = document.createTreeWalker(view, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode.parentElement;
    if (!node.checkVisibility()) continue;
    const { a, b } = node.getScreenCTM?.() ?? { a: 1, b: 0 };
    const size = Math.hypot(a, b) * Number.parseFloat(getComputedStyle(node).fontSize);
    if (size < least - 0.01) faults.push(`${size.toFixed(1)} px: ${node.textContent}`);
  }
  const panel = view.querySelector(".panel");
  const [edges, words] = [panel.getBoundingClientRect(), [...panel.querySelectorAll("text")].filter((text) => text.textContent)];
  // A line's box has some blank above and below its letters.
  const slack = 0.15 * least;
  const boxes = new Map([...words, ...panel.querySelectorAll(".tag")].map((node) => [node, node.getBoundingClientRect()]));
  for (const word of words) {
    const box = boxes.get(word);
    if (Math.max(edges.left - box.left, box.right - edges.right, edges.top - box.top, box.bottom - edges.bottom) > slack)
      faults.push(`cut off: ${word.textContent}`);
    for (const [other, { left, right, top, bottom }] of boxes) {
      const overlap = Math.min(right - box.left, box.right - left, bottom - box.top, box.bottom - top);
      if (other !== word && overlap > slack && !(other.matches(".tag") && other.nextSibling === word))
        faults.push(`covered: ${word.textContent}`);
    }
  }
  if (edges.height < 8 * least) faults.push("a small picture");
  return faults;
};
