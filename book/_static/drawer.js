// On a phone, the theme leaves the drawer with the page's contents open after a tap on a heading.
document.querySelector(".bd-toc-nav")?.addEventListener("click", ({ target }) => {
  const drawer = document.getElementById("pst-secondary-sidebar-checkbox");
  if (drawer && target.closest("a")) drawer.checked = false;
});
