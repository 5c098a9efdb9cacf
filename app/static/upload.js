// The dialog for the visitor's own frequencies. A file is previewed, and takes effect only once it is confirmed.

import { OFFERS, showUploadReport } from "./upload-preview.js"

const byId = (id) => document.getElementById(id)

export function bindUpload(request) {
  // The file, and what the visitor has decided about it.
  let upload = null

  function send(choices) {
    if (!upload) return
    const { confirmed, ...lasting } = choices
    request("upload", { ...Object.assign(upload, lasting), decimal: byId("decimal").value, confirmed })
    for (const id of Object.keys(OFFERS)) byId(id).hidden = true
    byId("upload-report").textContent = "Reading…"
    if (confirmed) byId("data-dialog").close()
  }

  function begin(source) {
    upload = source
    byId("decimal").value = ""
    send({})
  }

  function choose(file) {
    if (!file) return
    const [reader, { name, size }, limit] = [new FileReader(), file, +byId("file").dataset.limit]
    upload = null
    if (size > limit) return showUploadReport({ doubts: [`${name} is larger than the limit of ${limit / 1e6} MB.`] })
    reader.onload = () => begin({ name, content: reader.result.split("base64,")[1] ?? "" })
    reader.onerror = () => showUploadReport({ doubts: [`${name} could not be read: choose it again.`] })
    reader.readAsDataURL(file)
  }

  byId("file").addEventListener("click", ({ target }) => { target.value = "" })
  byId("file").addEventListener("change", ({ target }) => choose(target.files[0]))
  byId("use-paste").addEventListener("click", () => choose(new File([byId("paste").value], "the pasted text")))
  byId("use-sample").addEventListener("click", () => begin({ sample: true }))
  byId("preview").addEventListener("click", ({ target }) => {
    const { sheet, column, unit } = target.closest("button, td")?.dataset ?? {}
    if (sheet) send({ sheet: +sheet, column: "" })
    else if (column) send({ column })
    else if (unit) send({ unit })
  })
  byId("column").addEventListener("change", ({ target }) => send({ column: target.value }))
  byId("decimal").addEventListener("change", () => send({}))
  for (const [id, choices] of Object.entries(OFFERS)) byId(id).addEventListener("click", () => send(choices))
}
