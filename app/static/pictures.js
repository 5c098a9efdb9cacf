// The Share dialog's images of the circle and r(t), and its video of both.

import { saveFile } from "./files.js"
import { VIDEO_MS, Recording, videoType } from "./recording.js"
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

function whyNoVideo(movingPlots) {
  if (!videoType()) return "This browser cannot record a video. The images still work."
  return whyStill(movingPlots) ?? (movingPlots.scene() ? null : NOT_STARTED)
}

// The dialog may be closed during a recording, to move a slider. The progress then floats over the page.
function placeStatus(recording) {
  const holder = recording && !byId("share-dialog").open ? document.body : byId("pictures")
  if (byId("picture-status").parentNode !== holder) holder.append(byId("picture-status"))
}

function showRecording(recording) {
  const hadFocus = document.activeElement === byId("cancel-video")
  byId("save-video").ariaDisabled = recording
  byId("video-progress").value = 0
  byId("video-progress").hidden = !recording
  byId("cancel-video").hidden = !recording
  placeStatus(recording)
  if (hadFocus) byId("save-video").focus()
}

async function saveVideo(recording, movingPlots) {
  showRecording(true)
  try {
    const video = await recording.record((milliseconds, still) => {
      byId("video-progress").value = milliseconds / VIDEO_MS
      report(still ? whyStill(movingPlots) ?? "Waiting for the picture to move…" : "Recording…")
      placeStatus(true)
    })
    if (video) save(`kscore-video.${video.extension}`, video.content)
    else report("The video was cancelled.")
  } catch (error) {
    report(`This browser could not record the video: ${error.message}`)
    if (!byId("share-dialog").open) byId("share-dialog").showModal()
  }
  showRecording(false)
}

export function bindPictures(movingPlots) {
  let recording = null
  for (const button of document.querySelectorAll("[data-image]")) {
    button.addEventListener("click", () => saveImage(button.dataset.image, movingPlots))
  }
  byId("save-video").addEventListener("click", async () => {
    if (recording) return
    const obstacle = whyNoVideo(movingPlots)
    if (obstacle) return report(obstacle)
    recording = new Recording(movingPlots)
    await saveVideo(recording, movingPlots)
    recording = null
  })
  byId("cancel-video").addEventListener("click", () => recording?.cancel())
  // What was said of the run may be untrue by the next visit.
  byId("share-dialog").addEventListener("close", () => recording || report(""))
}
