// Saving a notebook from a site on disk, and getting a page ready for paper.
(() => {
  "use strict";

  // From a disk, a browser shows a linked notebook as text and will not let a page read it.
  // It does load scripts, so each notebook has a copy that calls this function.
  window.relteachSave = (name, text) => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    link.download = name;
    link.click();
  };

  function saveFromDisk(event) {
    event.preventDefault();
    const address = event.currentTarget.href;
    const script = document.createElement("script");
    script.src = `${address}.js`;
    script.onload = () => script.remove();
    script.onerror = () => location.assign(address);
    document.head.append(script);
  }

  if (location.protocol === "file:") {
    for (const link of document.querySelectorAll('.take-away a[href$=".ipynb"]')) {
      link.addEventListener("click", saveFromDisk);
    }
  }

  addEventListener("beforeprint", () => {
    // To open a practice solution would count as having read it.
    const folded = [...document.querySelectorAll("article details:not([open], .practice-solution)")];
    const settings = document.documentElement.dataset;
    const theme = settings.theme;
    const show = (open, colours) => {
      for (const details of folded) details.open = open;
      settings.theme = colours;
    };
    show(true, "light");
    addEventListener("afterprint", () => show(false, theme), { once: true });
  });
})();
