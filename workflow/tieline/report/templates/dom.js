// Elements, data files and the address. Users' text only ever becomes a text node, never markup.
const setup = JSON.parse(document.getElementById("setup").textContent);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(child => child !== null && child !== undefined && child !== false));
  return node;
}

const link = (text, href) => element("a", {href}, text);
const heading = text => element("h3", {}, text);
const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const joined = (nodes, between) => nodes.flatMap((node, i) => i ? [between, node] : [node]);
const folded = text => text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/[\u2010-\u2015\u2212]/g, "-").toLowerCase();
const numbers = text => text === "" ? [] : text.split(",").map(one => Number.isFinite(+one) ? +one : null);

// All that a reader has chosen is in the address, so that a reload or a link gives the same view.
const chosen = () => new URLSearchParams(location.hash.split("?")[1]);

function choose(key, value) {
  const query = chosen();
  value === null ? query.delete(key) : query.set(key, value);
  history.replaceState(history.state, "", (location.hash.split("?")[0] || "#overview") + (query.size ? `?${query}` : ""));
}

const waiting = {}, loaded = {};
window.tielineData = (key, packed) => waiting[key](packed);

function load(key) {
  return loaded[key] ??= new Promise((resolve, reject) => {
    if (!/^\w+$/.test(key)) return reject(new Error("not a key"));
    waiting[key] = resolve;
    document.head.append(element("script", {src: `${setup.folder}/${key}.js`, onerror: reject}));
  }).then(packed => {
    const text = atob(packed), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  });
}

function save(name, text, type) {
  element("a", {href: URL.createObjectURL(new Blob([text], {type})), download: name.replace(/[^\w.+-]+/g, "_").slice(-120)}).click();
}
