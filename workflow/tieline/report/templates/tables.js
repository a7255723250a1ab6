// Tables that sort, filter and grow. A cell is text, a number, null, {text, href} or {text, value}.
const FIRST_ROWS = 30, PLAIN_NUMBERS = /^(row|point|rank)$| \/ K$/;
const textOf = cell => cell === null ? "" : String(cell.text ?? cell);
const valueOf = cell => cell === null || cell === "" ? null : cell.value ?? cell.text ?? cell;
const isNumber = cell => typeof valueOf(cell) === "number";
const collator = new Intl.Collator("en", {numeric: true});

function compare(a, b, sign) {
  if (a === null || b === null) return (a === null) - (b === null);
  return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
}

function shown(number, column) {
  if (Number.isInteger(number)) return PLAIN_NUMBERS.test(column) ? String(number) : number.toLocaleString("en");
  return Math.abs(number) >= 1000 ? Math.round(number).toLocaleString("en") : number.toPrecision(3);
}

function tableRow(cells, columns, exact) {
  return element("tr", {}, cells.map((cell, i) => {
    const content = cell?.href ? link(cell.text, cell.href) : typeof cell === "number" && !exact ? shown(cell, columns[i]) : textOf(cell);
    const length = textOf(cell).length, node = element("td", {className: isNumber(cell) ? "n" : length < 28 ? "short" : length > 90 ? "long" : ""}, content);
    node.dataset.label = columns[i];
    return node;
  }));
}

// `key` names its filter, order and length in the address. With `exact`, numbers keep all their digits.
function grid(columns, rows, key, {exact = false, filter = rows.length > 12} = {}) {
  const body = element("tbody"), count = element("span", {className: "quiet", role: "status"});
  const field = element("input", {type: "search", placeholder: "Filter", ariaLabel: "Filter the table", value: chosen().get(key) ?? ""});
  const more = element("button", {type: "button"}, "Show more"), all = element("button", {type: "button"}, "Show all");
  let texts = null, matches = rows;
  const length = () => +chosen().get(`${key}.n`) || FIRST_ROWS, order = () => +chosen().get(`${key}.sort`);
  const headers = columns.map((name, i) => element("th", {scope: "col", className: rows.some(row => isNumber(row[i])) ? "n" : ""},
    element("button", {type: "button", onclick: () => change(`${key}.sort`, order() === i + 1 ? -i - 1 : i + 1)}, name)));
  function fill() {
    const words = folded(field.value).replace(/\bdoi:/, "").split(/\s+/).filter(Boolean), by = Math.abs(order()) - 1;
    if (words.length) texts ??= rows.map(row => folded(row.map(textOf).join(" ")));
    matches = rows.filter((_, i) => words.every(word => texts[i].includes(word)));
    if (columns[by] !== undefined) matches.sort((a, b) => compare(valueOf(a[by]), valueOf(b[by]), Math.sign(order())));
    headers.forEach((header, i) => { header.ariaSort = i !== by ? null : order() > 0 ? "ascending" : "descending"; });
    body.replaceChildren(...matches.slice(0, length()).map(row => tableRow(row, columns, exact)));
    count.textContent = (matches.length > length() ? `The first ${length().toLocaleString("en")} of ` : "") + counted(matches.length, "row")
      + (words.length ? ` that match, of ${rows.length.toLocaleString("en")}` : "");
    more.hidden = matches.length <= length();
    all.hidden = more.hidden || matches.length > 5000;
  }
  function change(name, value) {
    choose(name, value);
    fill();
  }
  field.oninput = () => change(key, field.value || null);
  more.onclick = () => change(`${key}.n`, 4 * length());
  all.onclick = () => change(`${key}.n`, matches.length);
  fill();
  const table = element("table", {className: columns.length > 4 ? "cards" : ""}, element("thead", {}, element("tr", {}, headers)), body);
  return element("div", {className: "grid", id: key}, (filter || field.value !== "") && field, element("div", {className: "scroll", tabIndex: 0}, table),
    (rows.length > 12 || field.value !== "") && element("p", {className: "foot"}, count, more, all));
}
