// @vitest-environment happy-dom
import { act, cleanup, renderHook } from '@testing-library/react';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { ARMING_MS, useArmed } from './use-armed.ts';

const view = {};
const pass = ms => act(() => vi.advanceTimersByTime(ms));
const mount = () => renderHook(content => useArmed(content), { initialProps: 1 });
const setFocus = focused =>
  act(() => {
    view.focused = focused;
    return window.dispatchEvent(new Event(focused ? 'focus' : 'blur'));
  });
const setVisible = visible =>
  act(() => {
    view.visible = visible;
    return document.dispatchEvent(new Event('visibilitychange'));
  });

beforeEach(() => {
  vi.useFakeTimers();
  Object.assign(view, { focused: true, visible: true });
  vi.spyOn(document, 'hasFocus').mockImplementation(() => view.focused);
  vi.spyOn(document, 'visibilityState', 'get').mockImplementation(() => (view.visible ? 'visible' : 'hidden'));
});
afterEach(() => {
  cleanup();
  vi.useRealTimers();
});

function expectToArmAfterTheWholeWait({ result }) {
  pass(ARMING_MS - 1);
  expect(result.current).toBe(false);
  pass(1);
  expect(result.current).toBe(true);
}

it('arms after a moment, and again after the content changes', () => {
  const hook = mount();
  expectToArmAfterTheWholeWait(hook);
  hook.rerender(2);
  expect(hook.result.current).toBe(false);
  expectToArmAfterTheWholeWait(hook);
});

it.each([
  ['focused', setFocus],
  ['visible', setVisible],
])('arms only once the window is %s, and disarms when it stops being so', (state, set) => {
  view[state] = false;
  const hook = mount();
  pass(10 * ARMING_MS - 1);
  expect(hook.result.current).toBe(false);
  set(true);
  expectToArmAfterTheWholeWait(hook);
  set(false);
  expect(hook.result.current).toBe(false);
});
