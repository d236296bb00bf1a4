// A search result quotes the prose. Sphinx would also quote TeX, folded code and the page's
// controls, and its one setting for this is to show no excerpts, so we wrap its function.
if (typeof Search !== "undefined") {
  const textOf = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
    const unread = ".onlyprint, .folded-code, .formula, .typed, div.math";
    article.querySelectorAll(unread).forEach((node) => node.remove());
    for (const math of article.querySelectorAll("span.math")) {
      const tex = math.textContent.slice(2, -2);
      math.replaceWith(/[\\{]/.test(tex) ? "…" : tex);
    }
    // The anchor of a statement is an empty mark just before its box.
    const mark = anchor && article.querySelector(`[id="${anchor.slice(1)}"]`);
    if (mark && !mark.textContent) mark.textContent = mark.nextElementSibling?.textContent;
    return textOf(`<div role="main">${article.innerHTML}</div>`, anchor);
  };
}
