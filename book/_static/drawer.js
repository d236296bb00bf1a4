// On a phone, the theme leaves the drawer with the page's contents open after a tap on a heading.
document.querySelector(".bd-toc-nav")?.addEventListener("click", ({ target }) => {
  if (target.closest("a")) target.closest("dialog")?.close();
});
