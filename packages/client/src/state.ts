export enum PenumbraState {
  Pending = 'Pending',
  Connected = 'Connected',
  Disconnected = 'Disconnected',
}

export type PenumbraEventTypeName = 'penumbrastate';

export type PenumbraEventDetail<Type extends PenumbraEventTypeName> = {
  penumbrastate: { origin: string; state: PenumbraState };
}[Type];

export type PenumbraEvent<Type extends PenumbraEventTypeName> = CustomEvent<PenumbraEventDetail<Type>>;

export type PenumbraEventListener<Type extends PenumbraEventTypeName = PenumbraEventTypeName> = (
  event: PenumbraEvent<Type>,
) => void;

export interface PenumbraEventTarget<Type extends PenumbraEventTypeName = PenumbraEventTypeName> {
  addEventListener: (
    type: Type,
    listener: PenumbraEventListener<Type> | EventListenerObject | null,
    options?: boolean | AddEventListenerOptions,
  ) => void;
  removeEventListener: (
    type: Type,
    listener: PenumbraEventListener<Type> | EventListenerObject | null,
    options?: boolean | EventListenerOptions,
  ) => void;
}

export const createPenumbraStateEvent = (origin: string, state: PenumbraState): PenumbraEvent<'penumbrastate'> =>
  new CustomEvent('penumbrastate', { detail: { origin, state } });

export function isPenumbraStateEventDetail(
  detail: unknown,
  onlyOrigin?: string,
): detail is PenumbraEventDetail<'penumbrastate'> {
  const { origin, state } = (detail ?? {}) as Record<string, unknown>;
  const isState = Object.values<unknown>(PenumbraState).includes(state);
  return isState && typeof origin === 'string' && (!onlyOrigin || origin === onlyOrigin);
}

/** Any script can label an event with any origin, so `onlyOrigin` filters events but does not authenticate them. */
export const isPenumbraStateEvent = (event: unknown, onlyOrigin?: string): event is PenumbraEvent<'penumbrastate'> =>
  event instanceof CustomEvent && isPenumbraStateEventDetail(event.detail, onlyOrigin);
