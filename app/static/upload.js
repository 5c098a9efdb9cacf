// The dialog for the visitor's own frequencies. A file is previewed, and takes effect only once it is confirmed.

const byId = (id) => document.getElementById(id)
const element = (tag, properties) => Object.assign(document.createElement(tag), properties)
const OFFERS = { "skip-missing": { missing: "skip" }, "spread-ties": { ties: "spread" }, "use-values": { confirmed: true } }

export function showUploadReport({ text = "", doubt = "", columns = [], column = "", unit, rows = [], histogram, offers = {} }) {
  byId("upload-report").replaceChildren(...[[text, ""], [doubt, "caution"]]
    .filter(([words]) => words).map(([textContent, className]) => element("p", { textContent, className })))
  const choices = columns.map((name) => new Option(name, name, false, name === column))
  byId("column").replaceChildren(...(column ? [] : [new Option(columns.length ? "Choose one" : "", "")]), ...choices)
  byId("column").disabled = !columns.length
  if (unit) byId("unit").value = unit
  for (const id of Object.keys(OFFERS)) Object.assign(byId(id), { hidden: !offers[id], textContent: offers[id] ?? "" })
  byId("preview").hidden = !rows.length
  byId("preview-rows").replaceChildren(...rows.map(({ line, cells, marked }) => {
    const row = element("tr")
    row.append(element("th", { textContent: line, scope: "row" }))
    row.append(...cells.map((textContent, i) => element("td", { textContent, className: marked[i] ? "marked" : "" })))
    return row
  }))
  showHistogram(histogram)
}

function showHistogram(histogram) {
  byId("preview-histogram").hidden = !histogram
  if (!histogram) return
  const [counts, low, high] = histogram
  const bars = counts.map((count) => element("i", { style: `height: ${100 * count / Math.max(...counts)}%` }))
  byId("preview-bars").replaceChildren(...bars)
  byId("preview-bars").ariaLabel = `Histogram of the values, from ${low} to ${high}`
  byId("preview-ends").replaceChildren(...[low, high].map((textContent) => element("span", { textContent })))
}

export function bindUpload(request) {
  // The file, and what the visitor has decided about it.
  let upload = null
  let presetUnit = ""

  function send(choices) {
    if (!upload) return
    const { confirmed, ...lasting } = choices
    request("upload", { ...Object.assign(upload, lasting), decimal: byId("decimal").value, confirmed })
    for (const id of Object.keys(OFFERS)) byId(id).hidden = true
    byId("upload-report").textContent = "Reading…"
    if (confirmed) byId("data-dialog").close()
  }

  function begin(source) {
    upload = { ...source, unit: presetUnit }
    presetUnit = ""
    send({})
  }

  function choose(file) {
    if (!file) return
    const [reader, { name, size }, limit] = [new FileReader(), file, +byId("file").dataset.limit]
    upload = null
    if (size > limit) return showUploadReport({ doubt: `${name} is larger than the limit of ${limit / 1e6} MB.` })
    reader.onload = () => begin({ name, content: reader.result.split("base64,")[1] ?? "" })
    reader.onerror = () => showUploadReport({ doubt: `${name} could not be read: choose it again.` })
    reader.readAsDataURL(file)
  }

  byId("file").addEventListener("click", ({ target }) => { target.value = "" })
  byId("file").addEventListener("change", ({ target }) => choose(target.files[0]))
  byId("use-paste").addEventListener("click", () => choose(new File([byId("paste").value], "the pasted text")))
  byId("use-sample").addEventListener("click", () => { presetUnit = ""; begin({ sample: true }) })
  byId("unit").addEventListener("change", ({ target }) => { if (upload) send({ unit: target.value }); else presetUnit = target.value })
  byId("column").addEventListener("change", ({ target }) => send({ column: target.value }))
  byId("decimal").addEventListener("change", () => send({}))
  for (const [id, choices] of Object.entries(OFFERS)) byId(id).addEventListener("click", () => send(choices))
}
