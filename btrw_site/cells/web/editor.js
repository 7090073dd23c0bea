// CodeMirror, set up for a few lines of Python. Its colours are in btrw-cells.css.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentWithTab,
  isolateHistory,
} from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

/**
 * @typedef {object} Editor
 * @property {(code: string) => void} set Replace the code, as one step that she can undo.
 * @property {(position?: number) => void} focus
 */

/**
 * @param {HTMLElement} parent
 * @param {string} code
 * @param {{ changed: (code: string) => void, run: () => void }} on
 * @returns {Editor}
 */
export function open(parent, code, on) {
  const runKey = () => {
    on.run();
    return true;
  };
  const view = new EditorView({
    parent,
    doc: code,
    extensions: [
      pythonLanguage,
      syntaxHighlighting(classHighlighter),
      lineNumbers(),
      bracketMatching(),
      indentUnit.of("    "),
      indentOnInput(),
      history(),
      keymap.of([
        { key: "Shift-Enter", run: runKey },
        { key: "Mod-Enter", run: runKey },
        indentWithTab,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.contentAttributes.of({
        "aria-label": "Python code. Shift+Enter runs it. To leave, press Escape and then Tab.",
        tabindex: "0",
      }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) on.changed(state.doc.toString());
      }),
    ],
  });
  // The theme would take "/" to mean "search", and an arrow to mean "next page".
  view.dom.addEventListener("keydown", (event) => event.stopPropagation());
  return {
    set(insert) {
      if (insert === view.state.doc.toString()) return;
      const changes = { from: 0, to: view.state.doc.length, insert };
      view.dispatch({ changes, annotations: isolateHistory.of("full") });
    },
    focus(position) {
      if (position !== undefined)
        view.dispatch({ selection: { anchor: Math.min(position, view.state.doc.length) } });
      view.focus();
    },
  };
}
