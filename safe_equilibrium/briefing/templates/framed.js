// Fits the frame to the slider in it. Under `explore`, it also stands in for the widget's own slider, and keeps
// that one's value in step through its readout. Where the readout cannot be found, the widget's slider stays.
{
  const READOUT_ROUNDING = 0.0051;
  const frame = window.frameElement;
  const slider = document.querySelector(".se-slider");
  const readout = frame?.closest(".se-explore")?.querySelector(".widget-slider .widget-readout");

  if (frame) {
    const fit = () => (frame.style.height = `${Math.ceil(document.documentElement.getBoundingClientRect().height)}px`);
    new ResizeObserver(fit).observe(document.body);
  }

  if (readout) {
    const follow = () => {
      const eps = Number(readout.textContent);
      if (Math.abs(eps - slider.dataset.eps) > READOUT_ROUNDING) {
        slider.dispatchEvent(new CustomEvent("seek", { detail: eps }));
      }
    };
    slider.addEventListener("settled", (event) => {
      readout.textContent = event.detail;
      readout.dispatchEvent(new KeyboardEvent("keydown", { keyCode: 13, bubbles: true })); // Enter
    });
    new MutationObserver(follow).observe(readout, { childList: true });
    readout.closest(".widget-slider").style.display = "none";
    follow();
  }
}
