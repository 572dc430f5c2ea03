import { h, render } from "preact";
import { byId, embeddedJson } from "../shared/dom";
import { Grid } from "./grid";
import { Screen } from "./Screen";
import "./grid.css";

let shownSheet: string | undefined;

function show(): void {
  const hadKeyboard = document.activeElement?.matches(".tile input");
  render(h(Screen, { grid }), byId("grid"));
  if (shownSheet === grid.sheet[0]?.id) return;
  shownSheet = grid.sheet[0]?.id;
  scrollTo(0, 0);
  if (hadKeyboard) document.querySelector<HTMLElement>(".tile input")?.focus();
}

const grid = new Grid(embeddedJson("grid-config"), show);
show();
grid.start();
