import type { ComponentChildren, JSX } from "preact";

interface Props {
  id: string;
  title: string;
  isSmall?: boolean;
  onOpen?: () => void;
  children: ComponentChildren;
}

/** A button, and the panel that it opens. Escape or a click elsewhere closes that. */
export function Popover({ id, title, isSmall = false, onOpen, children }: Props): JSX.Element {
  return (
    <>
      <button class={isSmall ? "small" : undefined} popovertarget={id} onClick={onOpen}>
        {title}
      </button>
      <div id={id} class="popover" popover="auto" role="dialog" aria-label={title}>
        {children}
      </div>
    </>
  );
}
