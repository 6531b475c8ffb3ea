// Lists of targets, and the tooltip that shows one for the pointer under the mouse or the focus.

const TOOLTIP_POINTERS = 4;
const TOOLTIP_DELAY_MS = 200; // enough to cross other pointers on the way to a target's link

function pointerList(pointer, few) {
  const certainty = certaintyOf(pointer.set);
  // NULL, uninitialized and unknown come last in a set, and must not be cut off with its tail.
  const all = targetsOf(pointer.set);
  const special = target => ['null', 'sentinel', 'uninitialized', 'unknown'].includes(objectOf(target).kind);
  const targets = all.length > few ? [...all.filter(special), ...all.filter(target => !special(target))] : all;
  return el('div.targets', {tabindex: -1, 'data-start': pointer.site?.start, 'data-end': pointer.site?.end},
    el('div.subject', el('span.code', pointer.name), badge(certainty)),
    certainty === 'unreachable' && el('p.muted', 'No run gets here.'),
    paged(el('ul'), targets, few, target => targetRow(target, pointer.scope)));
}

function targetRow(target, scope) {
  const {kind, place} = objectOf(target);
  const content = [
    el(`span.code.name.kind-${kind}`, targetName(target, scope)),
    target.dangling && el('span.badge.rule', 'dangling'),
    place && kind !== 'heap' && placeLabel(place), // a block's name is its place
  ];
  return el('li', place ? el('a.target', {href: placeHref(place)}, content) : el('span.target', content));
}

const tooltip = {spot: null, timer: 0};

function showTooltip(anchor) {
  const spot = pointerElements.get(anchor);
  clearTimeout(tooltip.timer);
  if (spot === tooltip.spot) return;
  hideTooltip();
  if (!spot || !anchor.isConnected) return;
  tooltip.spot = spot;
  for (const element of spot.elements) element.classList.add('active');
  spot.elements[0].setAttribute('aria-describedby', 'tooltip');

  const box = byId('tooltip');
  const hiddenSites = spot.sites.length - TOOLTIP_POINTERS;
  box.replaceChildren(el('div',
    spot.sites.slice(0, TOOLTIP_POINTERS).map(site => [
      el('h3', site.kind === 'assign' ? 'Set to' : 'Points to'),
      pointerList(sitePointer(spot.file, site), 6),
    ]),
    hiddenSites > 0 && el('p.muted', `Pick the line for ${count(hiddenSites, 'more pointer')}.`)));
  box.hidden = false;
  const at = anchor.getBoundingClientRect();
  const fitsBelow = at.bottom + box.offsetHeight + 8 < innerHeight;
  box.style.left = `${Math.max(8, Math.min(at.left - 12, innerWidth - box.offsetWidth - 8))}px`;
  box.style.top = `${fitsBelow ? at.bottom + 4 : Math.max(8, at.top - box.offsetHeight - 4)}px`;
}

function hideTooltip() {
  clearTimeout(tooltip.timer);
  for (const element of tooltip.spot?.elements ?? []) {
    element.classList.remove('active');
    element.removeAttribute('aria-describedby');
  }
  tooltip.spot = null;
  byId('tooltip').hidden = true;
}

function followPointers() {
  const inTooltip = target => byId('tooltip').contains(target);
  document.addEventListener('mouseover', ({target}) => {
    clearTimeout(tooltip.timer);
    if (!inTooltip(target)) tooltip.timer = setTimeout(showTooltip, TOOLTIP_DELAY_MS, target);
  });
  document.addEventListener('focusin', ({target}) => {
    if (!inTooltip(target)) showTooltip(target);
  });
  document.addEventListener('wheel', ({target}) => {
    if (!inTooltip(target)) hideTooltip();
  }, {passive: true});
}
