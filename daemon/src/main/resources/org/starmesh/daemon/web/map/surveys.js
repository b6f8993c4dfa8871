'use strict';
// Asks the daemon to survey the whole mesh. That costs airtime, so it asks only while someone looks, and once at a time.

const SURVEY_MS = 10_000;

class Surveys {
  wanted = false;
  /** The last survey, as NetJSON, and the time at which it was taken. */
  last;
  takenAt;
  /** Why the last request failed, if it did. */
  fault = '';
  #following = false;
  #show;

  /** @param {() => ?Promise<void>} show is called after each new survey */
  constructor(show) {
    this.#show = show;
    setInterval(() => document.hidden || showSurveyAge(this), 1000);
  }

  want(wanted) {
    this.wanted = wanted;
    showSurveyAge(this);
    if (!this.#following) this.#follow();
  }

  forget() {
    [this.last, this.takenAt] = [undefined, undefined];
  }

  /** The pause is part of the loop, so that switching back and forth cannot hasten the next request. */
  async #follow() {
    this.#following = true;
    while (this.wanted) {
      await this.#ask();
      showSurveyAge(this);
      await pause(SURVEY_MS);
    }
    this.#following = false;
  }

  async #ask() {
    await untilVisible();
    if (!this.wanted) return;
    try {
      const survey = await fetchJson('topology.json');
      if (!Array.isArray(survey?.nodes) || !Array.isArray(survey.links)) throw new Error(NOT_FROM_STARMESH);
      [this.last, this.takenAt, this.fault] = [survey, Date.now() - (survey.survey?.age_ms ?? 0), ''];
      await this.#show();
    } catch (failure) {
      this.fault = failure.message;
    }
  }
}
