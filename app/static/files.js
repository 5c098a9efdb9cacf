// Uploads, downloads and the link.

const byId = (id) => document.getElementById(id)

export function saveFile(name, content) {
  const url = URL.createObjectURL(new Blob([content]))
  Object.assign(document.createElement("a"), { href: url, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(url), 60000)
}

export function saveSent({ name, content }) {
  saveFile(name, Uint8Array.from(atob(content), (character) => character.charCodeAt(0)))
}

// The moving plots' data is only here, in the browser.
export function saveMoving(plot, player) {
  const moment = player.moment()
  if (!moment) return
  const [first, stop] = moment.locked
  const rows = plot === "circle"
    ? [["dot", "phase", "locked"], ...[...moment.phases].map((turns, i) => [i, 2 * Math.PI * turns, +(i >= first && i < stop)])]
    : [["t", "r", "re_zeta", "im_zeta"], ...player.samples.filter(([time]) => time >= player.cut && time <= player.time)]
  saveFile(`kscore-${plot}.csv`, rows.map((row) => `${row.map((cell) => (Number.isNaN(cell) ? "" : cell)).join()}\n`).join(""))
}

export function showUploadReport({ accepted, text, columns = [] }) {
  Object.assign(byId("upload-report"), { textContent: text, className: accepted ? "" : "refused" })
  if (columns.length) offerColumns(columns, "Choose one")
}

function offerColumns(columns, prompt) {
  byId("column").replaceChildren(new Option(prompt, ""), ...columns.map((name) => new Option(name, name)))
  byId("column").disabled = !columns.length
}

export function bindFiles(request) {
  let chosen = null

  function send() {
    if (!chosen) return
    const limit = +byId("file").dataset.limit
    if (chosen.size > limit) return showUploadReport({ text: `${chosen.name} is larger than the limit of ${limit / 1e6} MB.` })
    showUploadReport({ accepted: true, text: "Reading…" })
    const [reader, { name }] = [new FileReader(), chosen]
    const options = Object.fromEntries(["unit", "column", "decimal"].map((id) => [id, byId(id).value]))
    reader.onload = () => request("upload", { name, content: reader.result.split("base64,")[1] ?? "", ...options })
    reader.onerror = () => showUploadReport({ text: `${name} could not be read: choose it again.` })
    reader.readAsDataURL(chosen)
  }

  function choose(file) {
    chosen = file
    offerColumns([], "The only one that fits")
    send()
  }

  byId("file").addEventListener("click", ({ target }) => { target.value = "" })
  byId("file").addEventListener("change", ({ target }) => choose(target.files[0]))
  byId("use-paste").addEventListener("click", () => choose(new File([byId("paste").value], "the pasted text")))
  byId("use-sample").addEventListener("click", () => { choose(null); request("upload", { sample: true }) })
  for (const id of ["unit", "column", "decimal"]) byId(id).addEventListener("change", send)

  byId("copy-link").addEventListener("click", async () => {
    byId("link").select()
    // The clipboard is closed to pages served over plain http, as in many lecture halls.
    const copied = await navigator.clipboard?.writeText(byId("link").value).then(() => true, () => false)
    byId("link-report").textContent = copied || document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy it."
  })
}
