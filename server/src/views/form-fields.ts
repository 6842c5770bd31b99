import { html, type Html } from './html';

/** What the visitor typed, and what was wrong with it. `errors['']` is about the whole form. */
export interface Attempt<Name extends string> {
  values: Partial<Record<Name, string>>;
  errors: Partial<Record<string, string>>;
}

export const EMAIL = html`inputmode="email" autocomplete="email" autocapitalize="off"`;

/** Each gives a labelled control, with what was typed into it and its error. */
export function fieldsOf<Name extends string>({ values, errors }: Attempt<Name>) {
  function field(name: Name, label: Html | string, control: (attributes: Html) => Html): Html {
    const error = errors[name];
    const invalid = error && html`aria-invalid="true" aria-describedby="${name}-error"`;
    return html`<label>${label}${control(html`name="${name}" ${invalid}`)}</label>
      ${error && html`<p class="bad small" id="${name}-error" role="alert">${error}</p>`}`;
  }

  return {
    input: (name: Name, label: Html | string, kind: Html) =>
      field(name, label, (named) => html`<input ${named} value="${values[name]}" ${kind} />`),

    lines: (name: Name, label: Html | string, kind: Html) =>
      field(
        name,
        label,
        (named) => html`<textarea ${named} rows="3" ${kind}>${values[name]}</textarea>`,
      ),

    select: (
      name: Name,
      label: string,
      options: (readonly [value: string, text: string])[],
      kind: Html,
    ) =>
      field(
        name,
        label,
        (named) =>
          html`<select ${named} ${kind}>
            ${options.map(([value, text]) => html`<option value="${value}" ${value === values[name] && html`selected`}>${text}</option>`)}
          </select>`,
      ),
  };
}
