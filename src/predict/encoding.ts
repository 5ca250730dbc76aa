/** How texts become vectors. `auto` takes what the model's own files say. */
export interface EncoderSpec {
  /** A Hugging Face name, or a folder. */
  readonly model: string;
  readonly pooling: 'auto' | 'mean' | 'cls' | 'max' | 'last';
  readonly maxTokens: 'auto' | number;
  readonly normalize: 'auto' | boolean;
  readonly prefix: string;
  readonly longTexts: 'cut' | 'chunks';
}
