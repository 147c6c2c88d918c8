const SIZES = [100, 50, 25, 10];

/** Shrinks when GitHub fails, and grows again after a good page. Each time growing fails, it waits three times as long. */
export class PageSize {
  private step = 0;
  private goodPages = 0;
  private pagesBeforeGrowing = 1;
  private hasJustGrown = false;

  get current(): number {
    return SIZES[this.step] as number;
  }

  get isSmallest(): boolean {
    return this.step === SIZES.length - 1;
  }

  shrink(): void {
    if (this.hasJustGrown) this.pagesBeforeGrowing *= 3;
    this.hasJustGrown = false;
    this.goodPages = 0;
    this.step++;
  }

  noteSuccess(): void {
    if (this.hasJustGrown) this.pagesBeforeGrowing = 1;
    this.hasJustGrown = this.step > 0 && ++this.goodPages >= this.pagesBeforeGrowing;
    if (!this.hasJustGrown) return;
    this.goodPages = 0;
    this.step--;
  }
}
