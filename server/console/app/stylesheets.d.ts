// The bundler gathers imported stylesheets into console.css.
declare module '*.css';
