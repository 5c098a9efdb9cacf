// Choosing the oscillator that the circle marks, by a tap or by keys.

const STRIDE = 2.5 // percent of the ranks
const MOVES = { ArrowRight: STRIDE, ArrowUp: STRIDE, ArrowLeft: -STRIDE, ArrowDown: -STRIDE, Home: -100, End: 100 }

// `dotAt` gives the rank of the dot at a point, or null.
export function bindFollowing(set, value, pending, dotAt) {
  const circle = document.getElementById("circle-canvas")
  let asked = null
  circle.addEventListener("pointerdown", ({ offsetX, offsetY }) => {
    // The dots move on while a finger is down, so the choice is made now, and counts unless this becomes a scroll.
    const rank = dotAt(offsetX, offsetY)
    circle.onclick = () => set(rank === null ? { follow: false } : { follow: true, oscillator: rank })
  })
  circle.addEventListener("keydown", (event) => {
    if (event.key === "Enter") set({ follow: !value("follow") })
    if (!(event.key in MOVES) || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    const from = pending("oscillator") ? asked ?? value("oscillator") : value("oscillator")
    asked = Math.min(Math.max(from + MOVES[event.key], 0), 100)
    set({ follow: true, oscillator: asked })
  })
}
