// Two repairs to a plot that Bokeh has embedded, which has no public way to either.

// Bokeh lists every document for good, even once its views are cleared.
export function forgetDocument(document) {
  Bokeh.documents.splice(Bokeh.documents.indexOf(document), 1)
}

// The layer that takes a plot's events has no name, and no key does anything there.
export function leaveOutOfTabOrder(plotView) {
  plotView.canvas_view.events_el.tabIndex = -1
}
