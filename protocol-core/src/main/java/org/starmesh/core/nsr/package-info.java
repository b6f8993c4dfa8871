/** NSR: neighborhood-aware source routing. See docs/protocols/nsr.md. */
@NullMarked
package org.starmesh.core.nsr;

import org.jspecify.annotations.NullMarked;
