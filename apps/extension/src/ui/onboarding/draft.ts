/** A wallet that is being set up, with each field as it was typed. */
export interface Draft {
  isNew: boolean;
  phrase: string;
  birthday: string;
  password: string;
  repeated: string;
  nodeUrl: string;
}

export interface StepProps {
  draft: Draft;
  change: (changes: Partial<Draft>) => void;
  back: () => void;
  /** After the last step, this makes the wallet. */
  next: () => Promise<void>;
}
