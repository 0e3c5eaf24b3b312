// This script runs in the browser. It only adds conveniences, and every page works without it.

for (const button of document.querySelectorAll('[data-copy]')) {
  const command = button.previousElementSibling;
  button.hidden = false;
  button.addEventListener('click', async () => {
    getSelection().selectAllChildren(command);
    let copied = true;
    try {
      await navigator.clipboard.writeText(command.textContent);
    } catch {
      // A page served over plain HTTP has no clipboard API.
      copied = document.execCommand('copy');
    }
    button.textContent = copied ? 'Copied' : 'Press Ctrl+C';
    setTimeout(() => (button.textContent = 'Copy'), 2000);
  });
}

// The age keeps counting, so that a page that was left open does not look current.
for (const time of document.querySelectorAll('[data-age]')) {
  const readAt = Date.now() / 1000 - Number(time.dataset.age);
  const units = [
    [86400, 'd'],
    [3600, 'h'],
    [60, 'm'],
    [1, 's'],
  ];
  const tick = () => {
    const age = Date.now() / 1000 - readAt;
    const [size, unit] = units.find(([seconds]) => age >= seconds) ?? units.at(-1);
    time.textContent = `${Math.floor(age / size)}${unit} ago`;
    time.parentElement.classList.toggle('old', age > 120);
  };
  tick();
  setInterval(tick, 1000);
}

// A large graph is scrolled to the vertex with the worst finding.
for (const canvas of document.querySelectorAll('.canvas')) {
  const focus =
    canvas.querySelector('.flagged.critical') ?? canvas.querySelector('.flagged') ?? canvas.querySelector('.vertex');
  const [frame, box] = [canvas, focus].map((element) => element.getBoundingClientRect());
  canvas.scrollBy(
    box.x + box.width / 2 - frame.x - frame.width / 2,
    box.y + box.height / 2 - frame.y - frame.height / 2,
  );
}
