// Joins the parts: news from the server goes to the page, and the animation loop drives the picture and the line.

import { bindChrome, prefersDark, showChrome, showRegion } from "./chrome.js"
import { Controls } from "./controls.js"
import { bindFiles, saveMoving, saveSent, showUploadReport } from "./files.js"
import { Line } from "./line.js"
import { Player } from "./player.js"
import { Stage } from "./stage.js"

const STILL_MS = 4000
const byId = (id) => document.getElementById(id)
const player = new Player()
const stage = new Stage(player)
const main = document.querySelector("main")
let paused = false
let stills = matchMedia("(prefers-reduced-motion: reduce)").matches

const line = new Line(
  () => ({ link: location.search, dark: prefersDark.matches, take: player.take, held: player.held }),
  show,
  (lost) => { if (byId("connection").hidden === lost) byId("connection").hidden = !lost },
)
const controls = new Controls((changes) => order("set", changes))
const value = (name) => controls.value(name)

function order(action, what) {
  line.order(action, what)
  main.ariaBusy = line.behind
}

function restyle() {
  showChrome(value)
  stage.corotate = value("corotate")
  stage.restyle()
}

function show(news, clip) {
  for (const [name, markup] of Object.entries(news.regions ?? {})) showRegion(name, markup)
  if (news.controls) {
    controls.show(news.controls, (name) => line.pending(name))
    restyle()
  }
  if (news.page) showPage(news.page)
  if (news.take) {
    stage.stale ||= news.take[0] !== player.take
    player.begin(...news.take)
  }
  if (news.clip) player.add(news.clip, clip)
  if (news.upload) showUploadReport(news.upload)
  if (news.file) saveSent(news.file)
  line.idle = Boolean(news.waiting) || (paused && !news.regions)
  main.ariaBusy = line.behind
}

function showPage(page) {
  if ("guide" in page) Object.assign(stage, { guide: page.guide, stale: true })
  if ("plots" in page) document.querySelectorAll("#plots figure").forEach((figure, i) => { figure.hidden = i >= page.plots })
  if ("paused" in page) byId("pause").textContent = (paused = page.paused) ? "Resume" : "Pause"
  if ("link" in page) {
    history.replaceState(null, "", `?${page.link}`)
    byId("link").value = location.href
    byId("link-report").textContent = ""
  }
}

let [before, drawnAt, clockAt, framesDrawn] = [performance.now(), 0, 0, 0]

function frame(now) {
  requestAnimationFrame(frame)
  const elapsed = Math.min(now - before, 200)
  before = now
  line.tick(elapsed)
  const moved = !paused && player.advance(Math.max(elapsed, 0) / 1000)
  // With reduced motion the picture is a still that is replaced now and then.
  if (stage.stale || (moved && (!stills || now - drawnAt > STILL_MS))) {
    if (stage.draw(stills || paused ? 1 : Math.min(Math.max(elapsed, 0) / 500, 1))) window.kscoreFrames = ++framesDrawn
    drawnAt = now
  }
  if (now - clockAt > 250) {
    const places = Math.min(Math.max(0, Math.ceil(-Math.log10(player.pace || 1))), 12)
    byId("picture-time").textContent = player.time.toLocaleString("en", { maximumFractionDigits: places })
    clockAt = now
  }
}

bindChrome(order, value, (plot) => saveMoving(plot, player))
bindFiles(order)
addEventListener("kscore-bridge", () => {
  player.take = null
  line.connect(window.kscoreBridge)
})
if (window.kscoreBridge) line.connect(window.kscoreBridge)
prefersDark.addEventListener("change", restyle)
byId("animate").hidden = !stills
byId("animate").addEventListener("click", ({ target }) => { target.textContent = (stills = !stills) ? "Animate" : "Stills" })
restyle()
requestAnimationFrame(frame)
