
// Keeps a page up to date until its sweep has finished. Each feed answers with sections, which replace those of the same id.
const progress = () => document.getElementById("progress").dataset;
const shown = new Map();

async function refresh(feed) {
  const response = await fetch(feed, { cache: "no-store" });
  if (!response.ok) throw new Error(await response.text());
  const parsed = document.createElement("template");
  parsed.innerHTML = await response.text();
  for (const section of [...parsed.content.children]) {
    if (shown.get(section.id) === section.outerHTML) continue;
    shown.set(section.id, section.outerHTML);
    const old = document.getElementById(section.id), boxes = part => [...part.querySelectorAll(".wide, pre")];
    const scrolled = boxes(old).map(box => [box.scrollLeft, box.scrollTop]);
    old.replaceWith(section);
    boxes(section).forEach((box, i) => box.scrollTo(...scrolled[i] ?? [0, 0]));
  }
}

// Fetches a feed whenever the version that it shows is not the current one. While trials run, it
// rests ten times as long as it took, so that watching a sweep takes little from training it.
async function follow(feed, seen, current, longestRest = 60000) {
  const alert = document.getElementById("alert");
  for (let due = 0, failed = false; feed; await new Promise(resolve => setTimeout(resolve, 200))) {
    const began = performance.now(), version = current();
    if (version === seen || (began < due && (failed || !progress().ended))) continue;
    try {
      await refresh(feed);
      [seen, failed, alert.hidden] = [version, false, true];
      due = performance.now() + Math.min(longestRest, Math.max(800, 10 * (performance.now() - began)));
    } catch (error) {
      alert.textContent = error instanceof TypeError ? alert.dataset.gone : error.message;
      [failed, alert.hidden, due] = [true, false, performance.now() + 5000];
    }
  }
}

// An embedded silo takes a longer silence to mean that nobody is watching.
follow(progress().feed, "ended", () => progress().ended ? "ended" : performance.now(), 800);
follow(progress().results, progress().version, () => progress().version);
follow(progress().models, null, () => progress().version);
