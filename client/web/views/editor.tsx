import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, defaultHighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { RefObject, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Finding } from "../model/checking";

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  ".cm-scroller": { fontFamily: "ui-monospace, monospace" },
  ".cm-gutters": { background: "#f7f9fb", color: "#66758a", border: "none" },
});

export function goToLine(view: EditorView, line: number): void {
  view.dispatch({ selection: { anchor: view.state.doc.line(Math.min(line, view.state.doc.lines)).to }, scrollIntoView: true });
  view.focus();
}

interface EditorProps {
  text: string;
  /** Of this very text. Without them, the earlier marks move with the edits. */
  findings?: Finding[];
  onText: (text: string) => void;
  view: RefObject<EditorView | null>;
}

/** It lives in a shadow root, where CodeMirror needs no inline style sheet, which the page's security policy forbids. */
export function Editor({ text, findings, onText, view }: EditorProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const root = (host.current as HTMLDivElement).attachShadow({ mode: "open" });
    const made = (view.current = new EditorView({
      doc: text, root, parent: root,
      extensions: [
        lineNumbers(), lintGutter(), history(), keymap.of([...defaultKeymap, ...historyKeymap]), theme, EditorView.lineWrapping,
        StreamLanguage.define(toml), syntaxHighlighting(defaultHighlightStyle), EditorView.contentAttributes.of({ "aria-label": "The case" }),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && onText(state.doc.toString())),
      ],
    }));
    return () => made.destroy();
  }, []);
  useLayoutEffect(() => {
    const editor = view.current as EditorView;
    if (editor.state.doc.toString() !== text) editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text } });
    const { doc } = editor.state;
    if (findings) editor.dispatch(setDiagnostics(editor.state, findings.filter(({ line }) => line > 0).map(({ line, severity, text: message }) => {
      const { from, to } = doc.line(Math.min(line, doc.lines));
      return { from, to, severity, message };
    })));
  }, [text, findings]);
  return <div id="editor" ref={host} />;
}
