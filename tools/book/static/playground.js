// Load the recorded race that belongs to the form's choices, and show it at the same time.
const playground = document.querySelector(".playground");
const raceBox = document.querySelector(".playground-race");

function chosenRace() {
  const switches = [...playground.querySelectorAll("[role=switch]")].map((box) => +box.checked);
  return `${playground.elements.problem.value}-${switches.join("")}`;
}

// Each race's script calls this.
function showRace({ name, scene, verdict }) {
  if (name !== chosenRace()) return; // the reader has already chosen another
  const clock = Number(raceBox.firstElementChild.dataset.evaluations ?? 0);
  const host = document.createElement("div");
  host.dataset.race = name;
  raceBox.replaceChildren(host);
  showPlayer(host, scene, clock);
  document.querySelector(".playground-verdict").textContent = verdict;
}

function loadRace() {
  const script = document.createElement("script");
  script.src = `_playground/${chosenRace()}.js`;
  script.onload = () => script.remove();
  document.head.append(script);
}

playground.addEventListener("change", loadRace);
loadRace();
