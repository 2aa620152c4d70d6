import { render } from "preact";
import { connectEditor } from "./editor/view";
import { connectOwnEditor } from "./lecture/own-editor";
import { Page } from "./page/Page";
import { onKeyDown } from "./page/shortcuts";
import { openFiles } from "./state/files";
import { begin } from "./state/session";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/page.css";
import "./styles/editor.css";
import "./styles/code.css";
import "./styles/compiling.css";
import "./styles/running.css";
import "./styles/lecture.css";
import "./styles/front-end.css";

function holdsFile(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes("Files") === true;
}

function showDropZone(isShown: boolean): void {
  document.body.classList.toggle("is-drop-zone", isShown);
}

addEventListener("dragover", (event) => {
  if (!holdsFile(event)) return;
  event.preventDefault();
  showDropZone(true);
});
addEventListener("dragleave", () => showDropZone(false));
addEventListener("drop", (event) => {
  if (!holdsFile(event)) return;
  event.preventDefault();
  showDropZone(false);
  void openFiles([...(event.dataTransfer?.files ?? [])]);
});
addEventListener("keydown", onKeyDown);

begin();
connectEditor();
connectOwnEditor();
render(<Page />, document.getElementById("app") ?? document.body);
