// The dialog for the visitor's own frequencies, network or recording. A file is previewed, and takes effect only once it is confirmed.

import { OFFERS, showUploadReport, typedBoxes } from "./upload-preview.js"

const byId = (id) => document.getElementById(id)
// What was decided about one column's values does not hold for another's.
const FOR_A_COLUMN = { ties: "", missing: "" }
const FOR_A_TABLE = { ...FOR_A_COLUMN, column: "", kind: "", direction: "", weight: "", lengths: "", parallel: "", layout: "", time: "", values: "", header: "", rows: "", columns: "" }

// Returns the function that shows the server's report.
export function bindUpload(request) {
  // The file, and what the visitor has decided about it.
  let upload = null
  let subject = "frequencies"
  let inUse = false

  function send(choices) {
    if (!upload) return
    const { confirmed, alone, guess, save, ...lasting } = choices
    for (const key of ["rows", "columns"]) if (key in lasting) byId(key).value = lasting[key]
    const [network, recording] = [subject === "network", subject === "recording"]
    request("upload", { ...Object.assign(upload, lasting), network, recording, decimal: byId("decimal").value, confirmed, alone, guess, save })
    inUse ||= Boolean(confirmed)
    byId("fit-part").ariaBusy = true
    // A click on Fit may be what ends the typing in a box, so that button has to stay where it is.
    for (const id of Object.keys(OFFERS)) byId(id).hidden ||= id !== "start-fit"
    byId("upload-report").style.minHeight = `${byId("upload-report").offsetHeight}px`
    byId("upload-report").textContent = "Reading…"
    if (confirmed && recording) byId("start-fit").focus() // which a click does not do in Safari
    else if (confirmed) byId("data-dialog").close()
  }

  function begin(source, guess = false) {
    upload = source
    inUse = false
    for (const box of [byId("decimal"), ...typedBoxes()]) box.value = ""
    byId("start-fit").hidden = true
    byId("preview").hidden = true
    send({ guess })
  }

  // The server has to know too, since it decides which results still belong to the dialog.
  function putAway(problem) {
    upload = null
    showUploadReport({})
    request("upload", { problem })
  }

  function choose(file) {
    if (!file) return
    const [reader, { name, size }, limit] = [new FileReader(), file, +byId("file").dataset.limit]
    upload = null
    for (const box of typedBoxes()) box.value = ""
    if (size > limit) return putAway(`${name} is larger than the limit of ${limit / 1e6} MB.`)
    reader.onload = () => begin({ name, content: reader.result.split("base64,")[1] ?? "" }, subject === "frequencies")
    reader.onerror = () => putAway(`${name} could not be read: choose it again.`)
    reader.readAsDataURL(file)
  }

  function chooseColumn(column) {
    if (subject !== "frequencies") send({ columns: column, values: "", weight: "" })
    else if (column !== byId("column").dataset.shown) send({ ...FOR_A_COLUMN, column })
  }

  function showSubject(wanted) {
    subject = wanted
    for (const part of byId("data-dialog").querySelectorAll("[data-only]")) part.hidden = part.dataset.only !== subject
    byId("columns-label").hidden = subject === "frequencies"
    for (const button of byId("upload-subjects").children) button.ariaPressed = button.dataset.subject === subject
  }

  // A file that was chosen under the wrong heading is read again. One that is in use is put away.
  function turnTo(wanted, keepFile) {
    if (wanted === subject) return
    showSubject(wanted)
    showUploadReport({})
    if (keepFile && upload?.name && !inUse) return begin({ name: upload.name, content: upload.content })
    putAway()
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
  for (const id of ["use-sample", "use-sample-recording"]) {
    byId(id).addEventListener("click", () => {
      byId("file").value = ""
      begin({ sample: true })
    })
  }
  byId("preview").addEventListener("click", ({ target }) => {
    const { sheet, rows, column, unit, kind, direction, weight, lengths, parallel, layout, holding } = target.closest("button, td, th")?.dataset ?? {}
    if (sheet) send({ ...FOR_A_TABLE, sheet: +sheet })
    else if (rows) send({ rows })
    else if (column) chooseColumn(column)
    else if (unit) send({ unit })
    else if (kind) send({ kind, direction: "", weight: "", lengths: "", columns: "" })
    else if (direction) send({ direction })
    else if (weight) send({ weight, columns: byId("columns").value.split(",").slice(0, 2).join(",") })
    else if (lengths !== undefined) send({ lengths })
    else if (parallel) send({ parallel })
    else if (layout) send({ layout, time: "", values: "", columns: "" })
    else if (holding) send({ holds: holding })
  })
  byId("members").addEventListener("click", ({ target }) => {
    const { member } = target.closest("button")?.dataset ?? {}
    if (member) send({ ...FOR_A_TABLE, sheet: 0, member })
  })
  byId("preview").addEventListener("change", ({ target: { dataset: { choice }, value } }) => {
    // The menu of values and the box of columns state the same thing.
    const rival = { values: { columns: "" }, columns: { values: "" } }[choice]
    if (choice) send({ ...rival, [choice]: value })
  })
  byId("column").addEventListener("change", ({ target }) => chooseColumn(target.value))
  byId("observed-result").addEventListener("click", ({ target }) => target.id === "save-phases" && send({ save: true }))
  byId("decimal").addEventListener("change", () => send({}))
  for (const [id, choices] of Object.entries(OFFERS)) byId(id).addEventListener("click", () => (choices ? send(choices) : turnTo("recording", true)))

  // What a preview says of the visitor's network or frequencies may have changed while the dialog was closed.
  document.querySelector('[data-open="data-dialog"]').addEventListener("click", () => inUse || subject === "recording" || send({}))

  return (report) => {
    byId("fit-part").ariaBusy = false
    if (report.opened) inUse = true
    if (report.recognised && subject === "frequencies") showSubject("recording")
    showUploadReport(report)
  }
}
