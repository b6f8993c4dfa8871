/** Joins link sensing and one mode into a {@link org.starmesh.core.Router}. */
@NullMarked
package org.starmesh.core.engine;

import org.jspecify.annotations.NullMarked;
