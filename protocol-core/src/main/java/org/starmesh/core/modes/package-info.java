/**
 * The list of routing modes, and the text form of their datagrams. This package is part of the released API.
 *
 * <p>A mode is a package with a {@link org.starmesh.core.engine.ModeDefinition}, and one constant of
 * {@link org.starmesh.core.modes.Mode}. Code elsewhere asks the mode what it needs, and never compares it with a
 * constant.
 */
@NullMarked
package org.starmesh.core.modes;

import org.jspecify.annotations.NullMarked;
