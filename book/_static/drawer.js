// On a phone, the theme leaves the drawer with the page's contents open after a tap on a heading.
document.querySelector("nav.page-toc")?.addEventListener("click", ({ target }) => {
  if (target.closest("a")) target.closest("dialog")?.close();
});
