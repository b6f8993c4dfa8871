/**
 * Bandwidth-efficient source tracing (BEST): the tables of {@link org.starmesh.core.distance}, which explains them, for
 * every destination at all times. See docs/protocols/dst.md.
 */
@NullMarked
package org.starmesh.core.best;

import org.jspecify.annotations.NullMarked;
