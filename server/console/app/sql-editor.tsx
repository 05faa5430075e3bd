import { PostgreSQL, sql } from '@codemirror/lang-sql';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { Compartment, Prec } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import { useEffect, useRef } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import type { Table } from './schema-browser.js';

interface Props {
  readonly text: string;
  /** For completion. */
  readonly tables: readonly Table[];
  onChange(text: string): void;
  onRun(text: string): void;
}

const language = new Compartment();
const colors = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--main)', fontWeight: '600' },
  { tag: [tags.string, tags.number, tags.bool], color: 'var(--literal)' },
  { tag: [tags.typeName, tags.standard(tags.name)], color: 'var(--paged)' },
  { tag: tags.comment, color: 'var(--faint)', fontStyle: 'italic' },
]);
const theme = EditorView.theme({
  '&': { height: '100%', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
  '.cm-content': { padding: '8px 0' },
  '.cm-gutters': { background: 'var(--card)', color: 'var(--faint)', border: 'none', paddingLeft: '8px' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'none' },
  '.cm-cursor': { borderColor: 'var(--ink)' },
  '.cm-selectionBackground': { background: 'var(--selection) !important' },
  '.cm-tooltip, .cm-panels': { background: 'var(--card)', color: 'var(--ink)', border: '1px solid var(--line)' },
});

export function SqlEditor(props: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const latest = useRef(props);
  latest.current = props;

  useEffect(() => {
    const run = ({ state }: EditorView): boolean => (latest.current.onRun(state.doc.toString()), true);
    // In a shadow root the editor adopts its styles, where it would otherwise need inline ones, which are forbidden.
    const root = host.current!.attachShadow({ mode: 'open' });
    const view = (editor.current = new EditorView({
      root,
      parent: root,
      extensions: [
        Prec.highest(keymap.of([{ key: 'Mod-Enter', run }])),
        basicSetup,
        language.of([]),
        syntaxHighlighting(colors),
        theme,
        EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) latest.current.onChange(state.doc.toString());
        }),
      ],
    }));
    return () => view.destroy();
  }, []);

  useEffect(() => {
    const { doc } = editor.current!.state;
    const insert = latest.current.text;
    if (doc.toString() !== insert) editor.current!.dispatch({ changes: { from: 0, to: doc.length, insert } });
  }, [props.text]);

  useEffect(() => {
    const schema = Object.fromEntries(
      props.tables.map((table) => [`${table.schema}.${table.name}`, table.columns.map((column) => column.name)]),
    );
    editor.current!.dispatch({
      effects: language.reconfigure(sql({ dialect: PostgreSQL, schema, defaultSchema: 'public' })),
    });
  }, [props.tables]);

  return <div class="editor" ref={host} />;
}
