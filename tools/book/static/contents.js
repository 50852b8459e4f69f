// On a narrow screen the list of contents covers the page. Close it when a section is chosen.
document.addEventListener("click", (event) => {
  event.target.closest("a")?.closest("#pst-secondary-sidebar-modal")?.close();
});
