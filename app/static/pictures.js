// The Share dialog's images of the circle and r(t), and its clip of both.

import { saveFile } from "./files.js"
import { CLIP_MS, Recording, clipType } from "./recording.js"
import { Slide } from "./slides.js"

const NOT_STARTED = "The run has not started yet."
const byId = (id) => document.getElementById(id)

// A screen reader repeats the words whenever they are set.
function report(words) {
  if (byId("picture-report").textContent !== words) byId("picture-report").textContent = words
}

function save(name, content) {
  saveFile(name, content)
  report(`Saved ${name}.`)
}

function saveImage(kind, movingPlots) {
  const scene = movingPlots.scene()
  if (!scene) return report(NOT_STARTED)
  const slide = new Slide(kind, movingPlots)
  slide.draw(scene)
  slide.canvas.toBlob((image) => (image ? save(`kscore-${kind}.png`, image) : report("This browser could not make the image.")))
}

function whyStill({ page }) {
  if (page.focus?.held) return "The lesson holds the run. Choose an answer to record it."
  return page.paused ? "The run is paused. Resume it to record it." : null
}

function whyNoClip(movingPlots) {
  if (!clipType()) return "This browser cannot record a clip. The images still work."
  return whyStill(movingPlots) ?? (movingPlots.scene() ? null : NOT_STARTED)
}

// The dialog may be closed during a recording, to move a slider. The progress then floats over the page.
function placeStatus(recording) {
  const holder = recording && !byId("share-dialog").open ? document.body : byId("pictures")
  if (byId("picture-status").parentNode !== holder) holder.append(byId("picture-status"))
}

function showRecording(recording) {
  const hadFocus = document.activeElement === byId("cancel-clip")
  byId("save-clip").ariaDisabled = recording
  byId("clip-progress").value = 0
  byId("clip-progress").hidden = !recording
  byId("cancel-clip").hidden = !recording
  placeStatus(recording)
  if (hadFocus) byId("save-clip").focus()
}

async function saveClip(recording, movingPlots) {
  showRecording(true)
  try {
    const clip = await recording.record((milliseconds, still) => {
      byId("clip-progress").value = milliseconds / CLIP_MS
      report(still ? whyStill(movingPlots) ?? "Waiting for the picture to move…" : "Recording…")
      placeStatus(true)
    })
    if (clip) save(`kscore-clip.${clip.extension}`, clip.content)
    else report("The clip was cancelled.")
  } catch (error) {
    report(`This browser could not record the clip: ${error.message}`)
    if (!byId("share-dialog").open) byId("share-dialog").showModal()
  }
  showRecording(false)
}

export function bindPictures(movingPlots) {
  let recording = null
  for (const button of document.querySelectorAll("[data-image]")) {
    button.addEventListener("click", () => saveImage(button.dataset.image, movingPlots))
  }
  byId("save-clip").addEventListener("click", async () => {
    if (recording) return
    const obstacle = whyNoClip(movingPlots)
    if (obstacle) return report(obstacle)
    recording = new Recording(movingPlots)
    await saveClip(recording, movingPlots)
    recording = null
  })
  byId("cancel-clip").addEventListener("click", () => recording?.cancel())
  // What was said of the run may be untrue by the next visit.
  byId("share-dialog").addEventListener("close", () => recording || report(""))
}
