import type { JSX } from "preact";

const PATHS = {
  play: "M5 3l8 5-8 5z",
  pause: "M5.5 3v10M10.5 3v10",
  stop: "M4 4h8v8H4z",
  first: "M4 3v10M12 3.5L7 8l5 4.5",
  last: "M12 3v10M4 3.5L9 8l-5 4.5",
  back: "M10 3.5L5 8l5 4.5",
  step: "M6 3.5L11 8l-5 4.5",
  over: "M2 9a6 6 0 0 1 11.5-1M14 4v4h-4M8 12.5v.01",
  out: "M8 10V2.5M5 5.5l3-3 3 3M8 13.5v.01",
  download: "M8 2v8M5 7l3 3 3-3M3 13h10",
  close: "M4 4l8 8M12 4l-8 8",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface Props {
  icon: IconName;
  label: string;
  disabled?: boolean;
  onClick: () => void;
}

export function IconButton({ icon, label, disabled, onClick }: Props): JSX.Element {
  return (
    <button
      class="icon-button"
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
