/** Measures a link's speed with trains of datagrams, and its delay. See docs/cost.md. */
@NullMarked
package org.starmesh.core.speed;

import org.jspecify.annotations.NullMarked;
