// The page around the plots: theme, presentation, tabs, menus, buttons and keys.

const JOIN = "/join" // no lesson's file can have this name
const DOUBLE_CLICK_MS = 600
const root = document.documentElement
const all = (selector) => [...document.querySelectorAll(selector)]
const byId = (id) => document.getElementById(id)
export const prefersDark = matchMedia("(prefers-color-scheme: dark)")

export function showNavigation(value, focused) {
  const [theme, tab] = ["theme", "tab"].map(value)
  const enlarged = focused ? "none" : value("enlarged")
  root.classList.toggle("dark", theme === "dark" || (theme !== "light" && prefersDark.matches))
  root.classList.toggle("present", Boolean(value("present")))
  root.classList.toggle("plot-enlarged", /^plot/.test(enlarged))
  root.classList.toggle("stage-enlarged", /^(circle|r|zeta|cloud)$/.test(enlarged))
  Object.assign(byId("present"), { ariaPressed: Boolean(value("present")), textContent: value("present") ? "Leave Present (Esc)" : "Present" })
  byId("view").setAttribute("aria-labelledby", `tab-${tab}`)
  for (const figure of all("[data-plot]:not(.extra)")) {
    figure.querySelector("[data-enlarge]").ariaPressed = figure.classList.toggle("enlarged", figure.dataset.plot === enlarged)
  }
  for (const button of all("[data-tab]")) {
    Object.assign(button, { ariaSelected: button.dataset.tab === tab, tabIndex: button.dataset.tab === tab ? 0 : -1 })
  }
  for (const part of all("[data-for]")) part.hidden = part.dataset.for !== tab
}

// The autofocus attribute would be an error in an embedded page.
function askForCode() {
  byId("join-dialog").showModal()
  byId("join-code").focus()
  byId("join-code").select()
}

export function bindNavigation(request, value, { saveMoving, toggleAllPanels, openQr }) {
  const set = (changes) => request("set", changes)
  const buttons = {
    present: () => set({ present: !value("present"), enlarged: "none" }),
    "all-panels": toggleAllPanels,
    theme: () => set({ theme: root.classList.contains("dark") ? "light" : "dark" }),
    explain: (button) => { button.ariaPressed = root.classList.toggle("explain") },
  }
  let turnedAt = -Infinity
  document.addEventListener("click", ({ target, detail, timeStamp }) => {
    const button = target.closest("button")
    if (!button) return
    // A click on the lesson's card changes it, so the second of a double click would hit another button.
    if (detail > 1 && timeStamp - turnedAt < DOUBLE_CLICK_MS) return
    if (button.closest("#top")) turnedAt = timeStamp
    const { do: action, what, set: changes, tab, enlarge, csv, open, qr } = button.dataset
    if (action) request(action, what)
    else if (changes) set(JSON.parse(changes))
    else if (tab) set({ tab })
    else if (enlarge) set({ enlarged: value("enlarged") === enlarge ? "none" : enlarge })
    else if (csv && button.closest(".moving")) saveMoving(csv)
    else if (csv) request("download", `csv ${csv}`)
    else if (open) byId(open).showModal()
    else if (qr !== undefined) openQr()
    else buttons[button.id]?.(button)
  })
  byId("lessons").addEventListener("change", ({ target }) => {
    if (target.value === JOIN) askForCode()
    else if (target.value) set({ lesson: target.value, step: 1 })
  })
  byId("presets").addEventListener("change", ({ target }) => target.value && request("preset", target.value))
  // A menu goes back to its name, but not while the arrow keys are stepping through it.
  for (const menu of all("nav select")) {
    let byKey = false
    for (const type of ["keydown", "pointerdown"]) menu.addEventListener(type, () => { byKey = type === "keydown" })
    menu.addEventListener("change", () => { if (!byKey) menu.value = "" })
    menu.addEventListener("blur", () => { menu.value = "" })
  }

  const keys = {
    " ": () => request("pause"),
    r: () => request("restart"),
    c: () => request("clear"),
    j: () => request("jump"),
    p: buttons.present,
    t: buttons.theme,
    "?": () => buttons.explain(byId("explain")),
    g: () => request("pin"),
    q: openQr,
    escape: () => set(root.matches(".plot-enlarged, .stage-enlarged") ? { enlarged: "none" } : { present: false }),
  }
  const turns = { pagedown: () => request("next", "reveal"), pageup: () => request("back") }
  let byKeyboard = false
  document.addEventListener("pointerdown", () => { byKeyboard = false })
  document.addEventListener("keydown", (event) => {
    const { target } = event
    const key = event.key?.toLowerCase()
    byKeyboard ||= key === "tab" || key === "enter"
    if (event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return
    // A clicker has to work wherever the focus is, and must not move a slider or a menu.
    if (turns[key] && value("lesson")) {
      event.preventDefault()
      return event.repeat || turns[key]()
    }
    if (target.closest("select, [type=text]") && key !== "escape") return
    const move = target.role === "tab" && { arrowleft: -1, arrowright: 1 }[key]
    if (move) {
      const tabs = all("[data-tab]")
      const next = tabs.at((tabs.indexOf(target) + move) % tabs.length)
      next.focus()
      next.click()
    }
    // Space works a button that was reached by keyboard. After a click it still means pause.
    const taken = key === " " && target.matches("button, summary, [type=checkbox]") && byKeyboard
    if (keys[key] && !taken) {
      event.preventDefault()
      if (!event.repeat) keys[key]()
    }
  })
}
