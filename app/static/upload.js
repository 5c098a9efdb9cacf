// The dialog for the visitor's own frequencies or network. A file is previewed, and takes effect only once it is confirmed.

import { OFFERS, showUploadReport } from "./upload-preview.js"

const byId = (id) => document.getElementById(id)

export function bindUpload(request) {
  // The file, and what the visitor has decided about it.
  let upload = null
  let subject = "frequencies"
  let inUse = false

  function send(choices) {
    if (!upload) return
    const { confirmed, alone, ...lasting } = choices
    request("upload", { ...Object.assign(upload, lasting), network: subject === "network", decimal: byId("decimal").value, confirmed, alone })
    inUse ||= Boolean(confirmed)
    for (const id of Object.keys(OFFERS)) byId(id).hidden = true
    byId("upload-report").textContent = "Reading…"
    if (confirmed) byId("data-dialog").close()
  }

  function begin(source) {
    upload = source
    inUse = false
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

  // A file that was chosen under the wrong heading is read again. One that is in use is put away.
  function turnTo(wanted, keepFile) {
    if (wanted === subject) return
    subject = wanted
    for (const part of byId("data-dialog").querySelectorAll("[data-only]")) part.hidden = part.dataset.only !== subject
    for (const button of byId("upload-subjects").children) button.ariaPressed = button.dataset.subject === subject
    showUploadReport({})
    if (keepFile && upload?.name && !inUse) return begin({ name: upload.name, content: upload.content })
    upload = null
    byId("file").value = byId("paste").value = ""
  }

  byId("upload-subjects").addEventListener("click", ({ target }) => turnTo(target.dataset.subject ?? subject, true))
  addEventListener("kscore-ask-network", () => {
    turnTo("network", false)
    if (!byId("data-dialog").open) byId("data-dialog").showModal()
    byId("file").focus()
  })
  byId("file").addEventListener("click", ({ target }) => { target.value = "" })
  byId("file").addEventListener("change", ({ target }) => choose(target.files[0]))
  byId("use-paste").addEventListener("click", () => choose(new File([byId("paste").value], "the pasted text")))
  byId("use-sample").addEventListener("click", () => begin({ sample: true }))
  byId("preview").addEventListener("click", ({ target }) => {
    const { sheet, column, unit, kind, direction, weight } = target.closest("button, td")?.dataset ?? {}
    if (sheet) send({ sheet: +sheet, column: "", kind: "", direction: "", weight: "" })
    else if (column) send({ column })
    else if (unit) send({ unit })
    else if (kind) send({ kind, direction: "", weight: "" })
    else if (direction) send({ direction })
    else if (weight) send({ weight })
  })
  byId("column").addEventListener("change", ({ target }) => send({ column: target.value }))
  byId("decimal").addEventListener("change", () => send({}))
  for (const [id, choices] of Object.entries(OFFERS)) byId(id).addEventListener("click", () => send(choices))
}
