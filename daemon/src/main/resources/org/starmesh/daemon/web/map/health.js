'use strict';
// The panel of the whole view: how old the survey is, and which routers and links need attention.

const MAX_TROUBLES_LISTED = 50;
const UNANSWERED = { silent: 'no answer', declined: 'declined' };

/** The few words after a router's name on the map. Empty if all is well. */
function conditionOf(router) {
  if (isGone(router)) return 'gone';
  return UNANSWERED[router.answer] ?? (router.problems?.length > 0 ? count(router.problems.length, 'problem') : '');
}

function describeCondition(router) {
  return router.problems?.length > 0 && !isGone(router) ? router.problems.map(words).join(', ') : conditionOf(router);
}

/** @param {{wanted: boolean, takenAt?: number, fault: string}} surveys */
function showSurveyAge({ wanted, takenAt, fault }) {
  const age = takenAt === undefined ? '' : `Surveyed ${duration((Date.now() - takenAt) / 1000)} ago`;
  say('#survey-age', wanted ? age || (fault ? 'No survey yet' : 'Asking every router…') : '');
  d3.select('#survey-age').classed('lost', Boolean(fault));
  const fallback = age ? 'The last survey is shown.' : 'Only what this node knows is shown.';
  say('#survey-fault', wanted && fault ? `${fault} ${fallback} Trying again.` : '');
}

function showHealth(graph, pick) {
  d3.select('#health').property('hidden', !graph.whole);
  const routers = graph.whole ? [...graph.routers.values()].filter(router => !isGone(router)) : [];
  const lossy = graph.whole ? [...graph.links.values()].filter(link => isWorking(link) && link.loss >= FAIR_LOSS) : [];
  const troubles = [
    ...d3.sort(routers.filter(conditionOf), router => router.answer !== 'silent', router => router.answer === 'declined').map(router => ({
      key: router.id, id: router.id, name: shortName(graph, router.id), text: describeCondition(router),
      style: router.answer === 'answered' ? 'poor' : '',
    })),
    ...d3.sort(lossy, link => -link.loss).map(link => ({
      key: link.key, id: link.b, name: linkName(graph, link), text: `${percent(link.loss)} loss`, style: quality(link.loss),
    })),
  ];
  const answers = routers.filter(router => router.answer === 'answered').length;
  say('#health-summary', `${answers.toLocaleString('en')} of ${count(routers.length, 'router')} answered.`);
  showRows('#troubles', troubles.slice(0, MAX_TROUBLES_LISTED), pick);
  say('#troubles-note', troubles.length > MAX_TROUBLES_LISTED ? `and ${troubles.length - MAX_TROUBLES_LISTED} more` : '');
}
