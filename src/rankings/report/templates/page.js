"use strict";
// The page is whole without this. It adds sorting, and the chances of any two sides.

function sortKey(cell) {
  if (cell.dataset.order) return Number(cell.dataset.order.replace("inf", "Infinity"));
  return cell.textContent || null;
}

function sortTable(table, header, index) {
  const startsLow = header.matches(".place, .team, .ours") || /^(Overall|Pla)/.test(header.textContent);
  const current = header.getAttribute("aria-sort");
  const ascending = current ? current === "descending" : startsLow;
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  table.classList.toggle("resorted", !(ascending && header.matches(".place")));

  function compare(first, second) {
    const [a, b] = [sortKey(first.cells[index]), sortKey(second.cells[index])];
    if (a === b) return first.dataset.place - second.dataset.place;
    if (a === null || b === null) return a === null ? 1 : -1;
    const difference = typeof a === "number" ? a - b : a.localeCompare(b);
    return ascending ? difference : -difference;
  }
  for (const body of table.tBodies) {
    body.append(...[...body.querySelectorAll("tr:not(.heading)")].sort(compare));
  }
}

function makeSortable(table) {
  table.querySelectorAll("tbody tr").forEach((row, place) => (row.dataset.place = place));
  table.querySelectorAll("thead th").forEach((header, index) => {
    if (header.matches(".plot, .spread")) return;
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sortTable(table, header, index));
    header.append(button);
  });
}

function startPicker(picker) {
  const groups = JSON.parse(picker.dataset.pairings);
  const [first, second] = picker.querySelectorAll("select");
  const groupOf = (team) => groups.find((group) => group.teams.includes(team));

  function offer(select, teams, chosen) {
    const sorted = [...teams].sort((a, b) => a.localeCompare(b));
    select.replaceChildren(...sorted.map((team) => new Option(team, team)));
    select.value = teams.includes(chosen) ? chosen : teams[0];
  }

  function show() {
    // Only sides that results connect can be compared.
    const { teams, chances } = groupOf(first.value);
    offer(second, teams.filter((team) => team !== first.value), second.value);
    const texts = chances[teams.indexOf(first.value)][teams.indexOf(second.value)].split(" ");
    const names = texts.length === 3 ? [first.value, "draw", second.value] : [first.value, second.value];
    const bars = texts.map((text) => {
      const bar = document.createElement("span");
      bar.textContent = text;
      bar.style.flexGrow = text.replace(/\D/g, "");
      return bar;
    });
    picker.querySelector(".odds").replaceChildren(...bars);
    picker.querySelector("[role=status]").textContent = texts.map((text, at) => `${names[at]} ${text}`).join(" · ");
  }

  offer(first, groups.flatMap((group) => group.teams));
  picker.addEventListener("change", show);
  show();
  picker.hidden = false;
}

document.querySelectorAll("table.standings:not(.brief)").forEach(makeSortable);
document.querySelectorAll("#picker").forEach(startPicker);
