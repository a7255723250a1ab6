// The catalogue, and the search through it. data/search.py does the same at the command line.
const filters = document.getElementById("filters");
const letters = text => folded(text).replace(/[\s()[\]-]/g, "");
const SEPARATOR = /\s*(?:(?<![([])\+(?![)\]])|;|,\s|,(?=[a-z]{3})|\sand\s)\s*/, DOI = /10\.\d{4,9}\/\S+/;
let catalogueOnce = null, aliasesOnce = null;

const catalogue = () => catalogueOnce ??= load("index").then(index => {
  const components = index.components.map(([key, name, others]) => ({key, name, names: [name, ...others]}));
  const mixtures = index.mixtures.map(([key, own]) => ({key, components: own.map(i => components[i]), name: own.map(i => components[i].name).join(" + "), systems: []}));
  const papers = index.papers.map(([id, name, citation, file]) => ({id, name, citation, file, systems: []}));
  const systems = index.systems.map(([place, name, mixture, paper, kind, category, fatty, n, low, high, failed, suspect, error, model]) => {
    const system = {place, name, mixture: mixtures[mixture], paper: papers[paper], kind, category, fatty, n, low, high, failed, suspect, error, model};
    system.mixture.systems.push(system);
    system.paper.systems.push(system);
    return system;
  });
  return {components, mixtures, papers, systems, byName: new Map(components.flatMap(one => one.names.map(name => [letters(name), one.key])))};
});

const aliases = () => aliasesOnce ??= load("names").then(lists => {
  const keys = new Map();
  for (const [key, names] of Object.entries(lists)) for (const name of names.split("\t")) keys.set(name, key);
  return keys;
});

function standsFor(wanted, key) {
  const [short, long] = wanted.length < key.length ? [wanted, key] : [key, wanted];
  return short === long || (long.startsWith(`${short}-`) && !long.endsWith("-trans"));
}

// A word must start where a word starts, or "ethanol" would find every methanol.
const startingWith = (text, rest = "") => new RegExp("(^|[^a-z])" + text.replace(/[^\w\s]/g, "\\$&") + rest);

// The components that a name stands for: a compound under any of its names, or the oils and fuels with those words.
async function meantBy(name, all) {
  const spellings = [letters(name), letters(name.replace(/^(n-|cas[: ]*)/, ""))];
  let key = all.byName.get(spellings[0]);
  if (!key) key = await aliases().then(keys => spellings.map(one => all.byName.get(one) ?? keys.get(one)).find(Boolean));
  if (key && !key.startsWith("name:")) return all.components.filter(one => standsFor(key, one.key));
  const words = startingWith(name, "(?![a-z])");
  return all.components.filter(one => one.key.startsWith("name:") && words.test(folded(one.name)));
}

// The longest runs of words that are names, and the words that are left.
async function parsed(text, all) {
  const whole = text && await meantBy(text, all), found = {sets: [], words: []};
  if (whole.length) return {sets: [whole], words: []};
  for (const part of text.split(SEPARATOR)) {
    const words = part.split(/\s+/).filter(Boolean).slice(0, 12);
    for (let start = 0, stop; start < words.length; start = stop) {
      let set = [];
      for (stop = words.length; stop > start && !(set = await meantBy(words.slice(start, stop).join(" "), all)).length; stop--);
      set.length ? found.sets.push(set) : found.words.push(words[(stop = start + 1) - 1]);
    }
  }
  return found;
}

const paperCell = paper => ({text: paper.name, href: `#paper/${encodeURIComponent(paper.id)}`});
const mixtureCell = mixture => ({text: mixture.name, href: `#mixture/${mixture.key}`});
const kindsOf = systems => [...new Set(systems.map(one => one.kind))].sort((a, b) => setup.kinds[a].position - setup.kinds[b].position);
const papersOf = systems => [...new Set(systems.map(one => one.paper))];

function systemsGrid(systems, key) {
  const rows = systems.map(one => [{text: one.name, href: `#system/${one.place}`}, paperCell(one.paper), setup.kinds[one.kind].title, one.category + (one.fatty ? ", fatty" : ""),
    one.n, one.low, one.high, [one.failed, one.suspect].filter(Boolean).join(", "), one.model, one.error === null ? null : {value: one.error, text: `${one.error} ${setup.kinds[one.kind].unit}`}]);
  return grid(["system", "paper", "data", "category", "points", "from / K", "to / K", "failed tests and findings", "best model", "its error"], rows, key);
}

function mixturesGrid(mixtures, key) {
  const rows = mixtures.map(one => [mixtureCell(one), kindsOf(one.systems).map(kind => setup.kinds[kind].title).join(", "), papersOf(one.systems).length, one.systems.reduce((sum, system) => sum + system.n, 0)]);
  return grid(["mixture", "data", "papers", "points"], rows, key);
}

let nSearches = 0;

async function listMatches() {
  const turn = ++nSearches, all = await catalogue(), query = chosen(), text = folded(query.get("text") ?? "").trim();
  const doi = text.match(DOI)?.[0].replace(/[.,;]$/, ""), {sets, words} = await parsed(text.replace(/\S*10\.\d{4,9}\/\S+|^doi:?\s/g, "").trim(), all);
  if (turn !== nSearches) return;
  const tests = words.map(word => startingWith(word)), meant = new Set(sets.flat());
  const isExact = mixture => mixture.components.every(one => meant.has(one));
  const hasAll = new Set(all.mixtures.filter(mixture => sets.every(set => mixture.components.some(one => set.includes(one))) && (!query.has("exact") || !sets.length || isExact(mixture))));
  const quality = {fail: one => one.failed, suspect: one => one.suspect, clean: one => !one.failed && !one.suspect}[query.get("quality")] ?? (() => true);
  const found = all.systems.filter(one => hasAll.has(one.mixture) && (!doi || one.paper.id.startsWith(doi)) && quality(one) && (one.fatty || !query.has("fatty"))
    && ["kind", "category"].every(key => !query.get(key) || one[key] === query.get(key))
    && tests.every(test => test.test(one.text ??= folded(`${one.name} ${one.mixture.name} ${one.paper.name} ${one.paper.citation} ${one.failed} ${one.suspect}`))));
  const mixtures = [...new Set(found.map(one => one.mixture))].sort((a, b) => isExact(b) - isExact(a) || b.systems.length - a.systems.length);
  const rank = new Map(mixtures.map((mixture, i) => [mixture, i])), nExact = found.filter(one => isExact(one.mixture)).length;
  const papers = sets.length || !(doi || words.length) ? [] : all.papers.filter(one => (!doi || one.id.startsWith(doi)) && tests.every(test => test.test(folded(`${one.name} ${one.citation}`))));
  const read = sets.map(set => set.length > 3 ? `${set[0].name} or ${set.length - 1} others` : set.map(one => one.name).join(" or ")).join(" + ");
  document.getElementById("found").textContent = `${found.length.toLocaleString("en")} of ${counted(all.systems.length, "system")}`
    + (read ? `, with ${read}; ${nExact.toLocaleString("en")} with nothing else` : "") + (words.length ? `. Taken as plain words: ${words.join(" ")}` : "");
  document.getElementById("matches").replaceChildren(element("div", {},
    papers.length > 0 && [heading("Papers"), grid(["paper", "citation", "systems"], papers.map(one => [paperCell(one), one.citation, one.systems.length]), "papers")],
    found.length > 0 && [heading("Mixtures"), mixturesGrid(mixtures, "mixtures"), heading("Systems, each of one paper"), systemsGrid(found.sort((a, b) => rank.get(a.mixture) - rank.get(b.mixture)), "systems")]));
}

function showSearch() {
  for (const field of filters.elements) {
    if (field.type === "checkbox") field.checked = chosen().has(field.name); else field.value = chosen().get(field.name) ?? "";
  }
  return listMatches();
}

filters.onsubmit = event => event.preventDefault();
filters.oninput = () => {
  history.replaceState(null, "", "#search?" + new URLSearchParams([...new FormData(filters)].filter(pair => pair[1])));
  listMatches();
};
document.getElementById("start").onsubmit = event => {
  event.preventDefault();
  location.hash = "#search?" + new URLSearchParams(new FormData(event.target));
};
