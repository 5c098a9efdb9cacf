// The dialog's picture of a file. Whatever comes from the file is set as text, never as markup.

const byId = (id) => document.getElementById(id)
const element = (tag, properties) => Object.assign(document.createElement(tag), properties)
export const OFFERS = {
  "skip-missing": { missing: "skip" }, "spread-ties": { ties: "spread" },
  "use-values": { confirmed: true }, "use-alone": { confirmed: true, alone: true },
  "start-fit": { confirmed: true }, "as-recording": null,
}

export const typedBoxes = () => [...byId("preview").querySelectorAll("input")]

export function showUploadReport(report) {
  const { text, doubts = [], question, columns = [], column, offers = {} } = report
  const paragraphs = [[question, "question"], [text, ""], ...doubts.map((words) => [words, "caution"])]
  byId("upload-report").replaceChildren(...paragraphs
    .filter(([words]) => words).map(([textContent, className]) => element("p", { textContent, className })))
  const options = columns.map((name) => new Option(name, name, false, name === column))
  byId("column").replaceChildren(...(column ? [] : [new Option("Choose one", "")]), ...options)
  byId("column").dataset.shown = column ?? ""
  byId("column").disabled = !columns.length
  for (const id of Object.keys(OFFERS)) Object.assign(byId(id), { hidden: !offers[id], textContent: offers[id] ?? "" })
  byId("upload-report").style.minHeight = ""
  showChoices("members", "member", report.members ?? [])
  showPreview(report)
  // On a phone, a refusal would otherwise lie below the edge of the screen.
  if (question || (doubts.length && !text)) byId("upload-report").scrollIntoView({ block: "nearest" })
}

function showPreview(report) {
  const { doubts = [], sheets = [], units = [], table, count, histogram } = report
  // A mistyped interval or span gives no table, but its box has to stay in view.
  if (!table && doubts.length && typedBoxes().some((box) => box.value)) return
  byId("preview").hidden = !table
  showChoices("sheets", "sheet", sheets)
  showChoices("units", "unit", units)
  for (const key of ["kind", "direction", "weight", "parallel", "layout", "holding"]) showChoices(`${key}s`, key, report[`${key}s`] ?? [])
  showChoices("lengths", "lengths", report.lengths ?? [])
  showMenu(byId("header"), report.headers ?? [])
  showRecordingChoices(report)
  if (table) byId("preview-rows").replaceChildren(...table.rows.map((row) => tableRow(row, table.picks)))
  showHistogram(histogram, count)
}

function showRecordingChoices({ times = [], values = [], holdings = [], span: [start, end, unit] = ["", "", ""] }) {
  showMenu(byId("recording-time"), times)
  showMenu(byId("recording-values"), values)
  byId("recording-start").placeholder = start
  byId("recording-end").placeholder = end
  for (const label of document.querySelectorAll(".recording-unit")) label.textContent = unit
  const holds = holdings.find(({ chosen }) => chosen)?.value ?? "signals"
  byId("recording-band").hidden = holds !== "signals"
  byId("recording-interval").parentElement.hidden = holds === "events"
}

function showMenu(menu, choices) {
  menu.replaceChildren(...choices.map(({ value, label, chosen }) => new Option(label, value, false, chosen)))
  menu.parentElement.hidden = !choices.length
}

function showChoices(id, key, choices) {
  const focused = [...byId(id).children].indexOf(document.activeElement)
  byId(id).replaceChildren(...choices.map(({ value, label, detail, chosen }) => {
    const button = element("button", { textContent: label, ariaPressed: chosen })
    button.dataset[key] = value
    button.append(element("small", { textContent: detail && ` ${detail}` }))
    return button
  }))
  byId(id).children[focused]?.focus()
}

function tableRow({ line, role, cells, marked, timing = [], pick }, picks) {
  const row = element("tr", { className: role })
  row.append(element("th", { textContent: line, scope: "row" }))
  if (pick && line) Object.assign(row.firstChild, { title: role === "values" ? "Leave this row out" : "Use this row" }).dataset.rows = pick
  if (role === "skipped") row.firstChild.append(element("span", { textContent: ", skipped", className: "unseen" }))
  cells.forEach((textContent, i) => {
    const cell = row.appendChild(element("td", { textContent, className: marked[i] ? "marked" : timing[i] ? "time" : "" }))
    if (picks[i]) Object.assign(cell, { title: "Choose this column" }).dataset.column = picks[i]
  })
  return row
}

function showHistogram(histogram, count) {
  byId("preview-histogram").hidden = !histogram
  if (!histogram) return
  const [counts, low, high] = histogram
  const bars = counts.map((height) => element("i", { style: `height: ${100 * height / Math.max(...counts)}%` }))
  byId("preview-count").textContent = count
  byId("preview-bars").replaceChildren(...bars)
  byId("preview-bars").ariaLabel = `Histogram of the values, from ${low} to ${high}`
  byId("preview-ends").replaceChildren(...[low, high].map((textContent) => element("span", { textContent })))
}
