import type { Editor } from "../editor";
import type { Layer } from "../protocol";

/** `was` is the text that the person began from. */
export function setLayer(editor: Editor, layer: Layer, now: string, was = editor.sheet.layers[layer]): void {
  if (now !== was) editor.decide([], { kind: "layer", layer, was, now });
}
