/** How texts become vectors. `auto` takes what the model's own files say. */
export interface EncoderSpec {
  /** A Hugging Face name, or a folder. */
  readonly model: string;
  readonly pooling: 'auto' | 'mean' | 'cls' | 'max' | 'last' | 'graph';
  readonly maxTokens: 'auto' | number;
  readonly normalize: 'auto' | boolean;
  readonly prefix: string;
  readonly longTexts: 'cut' | 'chunks';
}

/** The encoder that a model was fitted with. A model file names it, and does not hold it. */
export interface StoredEmbedding {
  readonly spec: EncoderSpec;
  /** SHA-256 of its files. */
  readonly hash: string;
  /** Its commit, if it is from the Hugging Face hub. */
  readonly revision?: string;
  readonly dimensions: number;
  readonly weight: number;
}

/** Gives the texts' vectors, end to end. */
export type Embed = (texts: readonly string[], embedding: StoredEmbedding) => Float32Array;
