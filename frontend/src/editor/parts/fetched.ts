import { useEffect, useState } from "preact/hooks";
import { getJson } from "../../shared/requests";

export interface Fetched<Data> {
  data?: Data;
  error?: string;
  set(data: Data): void;
}

/** Fetches again whenever the address or `version` changes. */
export function useFetched<Data>(url: string, version: unknown): Fetched<Data> {
  const [state, setState] = useState<{ data?: Data; error?: string }>({});
  useEffect(() => {
    let isWanted = true;
    getJson<Data>(url).then(
      (data) => isWanted && setState({ data }),
      (error: Error) => isWanted && setState((old) => ({ ...old, error: error.message })),
    );
    return () => {
      isWanted = false;
    };
  }, [url, version]);
  return { ...state, set: (data) => setState({ data }) };
}

/** True once the value has stayed the same for a moment, so that a held key sends no request for each step. */
export function useSettled(value: unknown, milliseconds = 120): boolean {
  const [settled, setSettled] = useState<unknown>();
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value, milliseconds]);
  return settled === value;
}
