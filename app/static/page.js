// Joins the parts: the server's updates go to the page, and the animation loop drives picture and connection.

import { Address } from "./address.js"
import { ClassCorner, identityFor } from "./class.js"
import { Outbox } from "./outbox.js"
import { Panels } from "./panels.js"
import { bindNavigation, prefersDark, showNavigation } from "./navigation.js"
import { keepingFocus, showRegion } from "./regions.js"
import { describeLag, describePlots } from "./descriptions.js"
import { FitView, ResultView } from "./results.js"
import { bindFollowing } from "./following.js"
import { Controls } from "./controls.js"
import { saveMoving, saveSent } from "./files.js"
import { askForQr, bindSharing, showQr, useSharedHost } from "./sharing.js"
import { bindUpload } from "./upload.js"
import { Connection } from "./connection.js"
import { ClipPlayer } from "./clip-player.js"
import { PlotPlace } from "./plots.js"
import { MovingPlots } from "./moving-plots.js"
import { PHASE_COLORS } from "./phase-colors.js"
import { bindPictures } from "./pictures.js"

const STILL_MS = 4000
const byId = (id) => document.getElementById(id)
const player = new ClipPlayer()
const panels = new Panels()
const value = (name) => controls.value(name)
const movingPlots = new MovingPlots(player, panels, value)
const address = new Address((link) => request("open", link))
const corner = new ClassCorner(request)
const main = document.querySelector("main")
let paused = false
let headline = ""
let stills = matchMedia("(prefers-reduced-motion: reduce)").matches

const connection = new Connection(
  (action) => ({ ...identityFor(action), link: location.search, dark: prefersDark.matches, sequence: player.sequence, buffered: player.buffered }),
  (update, clip) => keepingFocus(() => show(update, clip)),
  showConnection,
  () => outbox.reload(),
)
const outbox = new Outbox(connection)
const controls = new Controls((changes) => request("set", changes))
const places = [1, 2, 3].map((number) => new PlotPlace(byId(`plot${number}`), (x) => value("tab") === "sweeps" && request("pick", x), byId("zoom-hint")))
const observed = new ResultView("observed")
const fit = new FitView()
const showUploadReport = bindUpload(request)

function request(action, argument) {
  connection.request(action, argument)
  main.ariaBusy = connection.behind
  outbox.markButtons()
}

function showConnection(isLost) {
  if (byId("connection").hidden === isLost) byId("connection").hidden = !isLost
  outbox.show(isLost)
}

function restyle() {
  panels.show(value("present"), value("enlarged") !== "none", value("embed"), value("network") !== "all")
  showNavigation(value, Boolean(panels.names))
  movingPlots.restyle()
  observed.restyle()
  fit.restyle()
}

function show(update, clip) {
  outbox.markButtons() // first, since a button that differs from the server's would be replaced
  for (const [name, markup] of Object.entries(update.regions ?? {})) showRegion(name, markup)
  if (update.controls) controls.show(update.controls, (name) => connection.pending(name))
  if (update.page) showPage(update.page)
  if (update.controls || "focus" in (update.page ?? {})) restyle()
  address.show(update.page?.link, connection.waitsFor("open"))
  if (update.frames) PlotPlace.remember(update.frames)
  update.plots?.forEach((data, i) => places[i].show(data))
  if (update.sequence) {
    movingPlots.stale ||= update.sequence[0] !== player.sequence
    player.begin(...update.sequence)
  }
  if (update.clip) player.add(update.clip, clip)
  if (update.clip) byId("population-key").hidden = !update.clip.populations
  if (update.upload && !connection.waitsFor("upload")) showUploadReport(update.upload)
  if (update.observed) observed.show(update.observed)
  if (update.upload?.file) saveSent(update.upload.file)
  if (update.fit) fit.show(update.fit)
  if (update.file) saveSent(update.file)
  if (update.qr) showQr(...update.qr)
  if (update.qr) corner.showQr(...update.qr)
  if (update.page?.link !== undefined) outbox.resume()
  main.ariaBusy = connection.behind
}

function showCoupling(onNetwork) {
  const figure = document.querySelector('[data-plot="circle"]')
  document.documentElement.classList.toggle("on-network", onNetwork)
  figure.title = figure.querySelector(".help").textContent = figure.dataset[onNetwork ? "forNetwork" : "forAll"]
}

function showPage(page) {
  movingPlots.update(page)
  if ("network" in page) showCoupling(Boolean(page.network))
  if ("guide" in page) document.documentElement.classList.toggle("no-guide", !page.guide)
  if ("focus" in page) panels.focus = page.focus
  if ("pinned" in page) [byId("pin").textContent, byId("ghost-key").hidden] = [page.pinned ? "Unpin" : "Pin", !page.pinned]
  if ("plots" in page) document.querySelectorAll("#plots figure").forEach((figure, i) => { figure.hidden = i >= page.plots })
  if ("host" in page) useSharedHost(page.host)
  if ("lecturing" in page) corner.show(page.lecturing)
  if ("paused" in page) paused = page.paused
  if ("paused" in page || "focus" in page) byId("pause").textContent = panels.focus?.held ? "Start" : paused ? "Resume" : "Pause"
}

let [before, drawnAt, clockAt, framesDrawn] = [performance.now(), 0, 0, 0]

function frame(now) {
  requestAnimationFrame(frame)
  const elapsed = Math.min(now - before, 200)
  before = now
  connection.tick(elapsed)
  const moved = !paused && player.advance(Math.max(elapsed, 0) / 1000)
  // With reduced motion the picture is a still that is replaced now and then.
  if (movingPlots.stale || (moved && (!stills || now - drawnAt > STILL_MS))) {
    const moment = movingPlots.draw(stills || paused ? 1 : Math.min(Math.max(elapsed, 0) / 500, 1))
    if (moment) window.kscoreFrames = ++framesDrawn
    if (moment && moment.headline !== headline) showRegion("state", headline = moment.headline)
    drawnAt = now
  }
  if (now - clockAt > 250) {
    const digits = Math.min(Math.max(0, Math.ceil(-Math.log10(player.pace || 1))), 12)
    byId("picture-time").textContent = player.time.toLocaleString("en", { maximumFractionDigits: digits })
    describePlots(player, movingPlots, value, !panels.names || panels.has("headline"))
    clockAt = now
  }
}

bindNavigation(request, value, {
  saveMoving: (plot) => saveMoving(plot, player, movingPlots.page.settings, movingPlots.network),
  toggleAllPanels: () => { panels.toggleAll(); restyle() },
  openQr: () => askForQr(request, corner.link ?? undefined),
})
bindFollowing((changes) => request("set", changes), value, (name) => connection.pending(name), (x, y) => movingPlots.dotAt(x, y))
byId("tau").addEventListener("input", () => describeLag(movingPlots.page.stretch))
byId("phase-key").style.background = `linear-gradient(to right, ${PHASE_COLORS})`
bindPictures(movingPlots)
bindSharing()
addEventListener("kscore-bridge", () => {
  player.sequence = null
  connection.connect(window.kscoreBridge)
})
if (window.kscoreBridge) connection.connect(window.kscoreBridge)
prefersDark.addEventListener("change", restyle)
byId("animate").hidden = !stills
byId("animate").addEventListener("click", ({ target }) => { target.textContent = (stills = !stills) ? "Animate" : "Stop animating" })
restyle()
requestAnimationFrame(frame)
