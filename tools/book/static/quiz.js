// The feedback waits for the button, because the arrow keys select every option that they pass.
function showFeedback(quiz, chosen) {
  quiz.querySelectorAll(".feedback").forEach((feedback, k) => (feedback.hidden = k !== chosen));
}

document.addEventListener("submit", (event) => {
  if (!event.target.matches(".quiz")) return;
  event.preventDefault();
  showFeedback(event.target, Number(event.target.elements.answer.value));
  markWideFormulas(event.target);
  event.target.querySelector("[role=status]").scrollIntoView({ block: "nearest" });
});

document.addEventListener("change", (event) => {
  const quiz = event.target.closest(".quiz");
  if (quiz) showFeedback(quiz, null);
});

// MathJax makes each formula a stop for the Tab key, which should go straight to the button.
fitted.then(() => {
  for (const formula of document.querySelectorAll(".quiz mjx-container")) formula.tabIndex = -1;
});
