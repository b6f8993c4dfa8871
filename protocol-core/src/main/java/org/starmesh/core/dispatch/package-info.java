/**
 * Exhaustive handling of events and actions, in place of the pattern switch that Java 17 lacks.
 *
 * <p>Each handler interface has one abstract method for each permitted subclass, named after that subclass, and one
 * static {@code dispatch}. {@code DispatchTest} fails until a new subclass has its method and its branch; the compiler
 * then fails until every handler implements the method. This package is not part of the released API, because it gains
 * a method with each new event or action.
 */
@NullMarked
package org.starmesh.core.dispatch;

import org.jspecify.annotations.NullMarked;
