// Forward a link whose anchor has moved, and preview what a link leads to. See addresses.py.
(() => {
  const { previews, forwards } = window.bookLinks;
  const root = new URL("..", document.currentScript.src).href;
  const DELAY = 150;
  const GAP = 8;

  function forward() {
    const anchor = location.hash.slice(1);
    if (Object.hasOwn(forwards, anchor) && !document.getElementById(anchor)) {
      location.replace(root + forwards[anchor]);
    }
  }
  forward();
  addEventListener("hashchange", forward);

  // Typesetting moves the anchor down the page. Follow it, unless the reader has taken over.
  let arriving = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  for (const input of ["wheel", "keydown", "pointerdown"]) {
    addEventListener(input, () => (arriving = false), { passive: true });
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    if (arriving) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  });

  const article = document.querySelector("article");
  if (!article) return;
  const card = Object.assign(document.createElement("div"), { id: "preview", hidden: true });
  card.setAttribute("role", "tooltip");
  let current = null;
  let timer;
  // MathJax typesets one thing at a time.
  let typesetting = Promise.resolve();

  function previewOf(link) {
    const address = new URL(link.href);
    address.search = "";
    return address.href.startsWith(root) && previews[address.href.slice(root.length)];
  }

  function place() {
    if (!current) return;
    const link = current.getBoundingClientRect();
    const [above, below] = [link.top, innerHeight - link.bottom];
    card.style.maxHeight = `${Math.max(above, below) - 2 * GAP}px`;
    const { width, height } = card.getBoundingClientRect();
    const column = article.getBoundingClientRect();
    const left = Math.min(Math.max(link.left - width / 3, column.left), column.right - width);
    const fitsBelow = height + 2 * GAP <= below || below >= above;
    card.style.left = `${Math.max(GAP, left)}px`;
    card.style.top = `${fitsBelow ? link.bottom + GAP : link.top - height - GAP}px`;
  }

  function fill({ chapter, html }) {
    window.MathJax?.typesetClear?.([card]);
    card.innerHTML = html;
    card.querySelectorAll("[id]").forEach((node) => node.removeAttribute("id"));
    card.querySelectorAll("a").forEach((link) => link.replaceWith(...link.childNodes));
    card.append(Object.assign(document.createElement("footer"), { textContent: chapter }));
  }

  function close() {
    clearTimeout(timer);
    current?.removeAttribute("aria-describedby");
    current = null;
    card.hidden = true;
  }

  function open(link) {
    clearTimeout(timer);
    if (link === current) return;
    close();
    current = link;
    link.setAttribute("aria-describedby", card.id);
    const show = async () => {
      await window.MathJax?.startup?.promise;
      if (link !== current) return;
      fill(previewOf(link));
      article.append(card);
      // Formulas are measured in the open card, which stays invisible until they are set.
      card.style.visibility = "hidden";
      card.hidden = false;
      try {
        await window.MathJax?.typesetPromise?.([card]);
      } finally {
        place();
        card.style.visibility = "";
      }
    };
    typesetting = typesetting.then(show, show);
  }

  function soon(action) {
    clearTimeout(timer);
    timer = setTimeout(action, DELAY);
  }

  // A row of the ledger and a box of its graph already say what their link leads to.
  for (const link of article.querySelectorAll("a[href]:not(svg a, .ledger td:first-child a)")) {
    if (!previewOf(link)) continue;
    link.addEventListener("pointerenter", (event) => {
      if (event.pointerType !== "touch") soon(() => open(link));
    });
    link.addEventListener("pointerleave", () => soon(close));
    link.addEventListener("focus", () => link.matches(":focus-visible") && open(link));
    link.addEventListener("blur", () => card.matches(":hover") || close());
    link.addEventListener("click", close);
  }
  card.addEventListener("pointerenter", () => clearTimeout(timer));
  card.addEventListener("pointerleave", () => soon(close));
  addEventListener("keydown", (event) => event.key === "Escape" && close());
  addEventListener("scroll", place, { passive: true });
  addEventListener("resize", place);
})();
