// Without scripts, and in print, every step is shown.
const frames = [...document.querySelectorAll(".frame")];
let current = 0;

function go(step) {
  current = Math.max(0, Math.min(step, frames.length - 1));
  frames.forEach((frame, index) => frame.classList.toggle("away", index !== current));
  for (const [id, target] of Object.entries(targets)) {
    const stays = target() === current || !(target() in frames);
    document.getElementById(id).setAttribute("aria-disabled", stays);
  }
}

const targets = {
  first: () => 0,
  previous: () => current - 1,
  next: () => current + 1,
  last: () => frames.length - 1,
};

if (frames.length) {
  document.querySelector("nav").hidden = false;
  for (const [id, target] of Object.entries(targets)) {
    document.getElementById(id).addEventListener("click", () => go(target()));
  }
  document.addEventListener("keydown", (event) => {
    const target = { ArrowLeft: targets.previous, ArrowRight: targets.next }[event.key];
    const taken = event.altKey || event.ctrlKey || event.metaKey || event.target.closest(".table");
    if (target && !taken) go(target());
  });
  go(0);
}
