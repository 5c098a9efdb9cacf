// The dialog for the visitor's own frequencies, network or recording. A file is previewed, and takes effect only once it is confirmed.

import { OFFERS, showUploadReport, typedBoxes } from "./upload-preview.js"

const byId = (id) => document.getElementById(id)

// Returns the function that shows the server's report.
export function bindUpload(request) {
  // The file, and what the visitor has decided about it.
  let upload = null
  let subject = "frequencies"
  let inUse = false

  function send(choices) {
    if (!upload) return
    const { confirmed, alone, guess, ...lasting } = choices
    const [network, recording] = [subject === "network", subject === "recording"]
    request("upload", { ...Object.assign(upload, lasting), network, recording, decimal: byId("decimal").value, confirmed, alone, guess })
    inUse ||= Boolean(confirmed)
    byId("fit-earlier").hidden ||= Boolean(confirmed && recording)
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
    byId("fit-earlier").hidden = false
    send({ guess })
  }

  function choose(file) {
    if (!file) return
    const [reader, { name, size }, limit] = [new FileReader(), file, +byId("file").dataset.limit]
    upload = null
    for (const box of typedBoxes()) box.value = ""
    if (size > limit) return showUploadReport({ doubts: [`${name} is larger than the limit of ${limit / 1e6} MB.`] })
    reader.onload = () => begin({ name, content: reader.result.split("base64,")[1] ?? "" }, subject === "frequencies")
    reader.onerror = () => showUploadReport({ doubts: [`${name} could not be read: choose it again.`] })
    reader.readAsDataURL(file)
  }

  function showSubject(wanted) {
    subject = wanted
    for (const part of byId("data-dialog").querySelectorAll("[data-only]")) part.hidden = part.dataset.only !== subject
    for (const button of byId("upload-subjects").children) button.ariaPressed = button.dataset.subject === subject
  }

  // A file that was chosen under the wrong heading is read again. One that is in use is put away.
  function turnTo(wanted, keepFile) {
    if (wanted === subject) return
    showSubject(wanted)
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
  for (const id of ["use-sample", "use-sample-recording"]) {
    byId(id).addEventListener("click", () => {
      byId("file").value = ""
      begin({ sample: true })
    })
  }
  byId("preview").addEventListener("click", ({ target }) => {
    const { sheet, column, unit, kind, direction, weight, layout, holding } = target.closest("button, td")?.dataset ?? {}
    if (sheet) send({ sheet: +sheet, column: "", kind: "", direction: "", weight: "", layout: "", time: "", values: "" })
    else if (column) send({ column })
    else if (unit) send({ unit })
    else if (kind) send({ kind, direction: "", weight: "" })
    else if (direction) send({ direction })
    else if (weight) send({ weight })
    else if (layout) send({ layout, time: "", values: "" })
    else if (holding) send({ holds: holding })
  })
  byId("recording-choices").addEventListener("change", ({ target }) => send({ [target.dataset.choice]: target.value }))
  byId("column").addEventListener("change", ({ target }) => send({ column: target.value }))
  byId("decimal").addEventListener("change", () => send({}))
  for (const [id, choices] of Object.entries(OFFERS)) byId(id).addEventListener("click", () => (choices ? send(choices) : turnTo("recording", true)))

  return (report) => {
    if (report.recognised && subject === "frequencies") showSubject("recording")
    showUploadReport(report)
  }
}
