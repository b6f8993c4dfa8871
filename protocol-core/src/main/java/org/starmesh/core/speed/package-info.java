/** Estimates a link's speed, from trains of datagrams or a radio's rate, and its delay. See docs/protocols/cost.md. */
@NullMarked
package org.starmesh.core.speed;

import org.jspecify.annotations.NullMarked;
