/** Keeps each neighbor's copy of a mode's numbered reports current, whatever is lost and however large they are. */
@NullMarked
package org.starmesh.core.exchange;

import org.jspecify.annotations.NullMarked;
