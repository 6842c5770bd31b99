export const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif;
  --page: #f6f6f9; --card: #fff; --text: #212134; --soft: #5d5d7d; --edge: #8e8ea9;
  --accent: #4945ff; --on-accent: #fff; --good: #2f6846; --bad: #b72b1a }
@media (prefers-color-scheme: dark) { :root {
  --page: #181826; --card: #212134; --text: #fff; --soft: #b9b9cd; --edge: #7b7b9a;
  --good: #7fd39a; --bad: #ff9a90 } }
* { box-sizing: border-box }
body { margin: 0; padding: 1rem; background: var(--page); color: var(--text) }
main { max-width: 26rem; margin: 6vh auto; padding: 1.75rem; border-radius: .75rem;
  background: var(--card); box-shadow: 0 2px 16px #0000001a; overflow-wrap: anywhere }
h1 { margin: 0 0 .25rem; font-size: 1.4rem; line-height: 1.25 }
main.wide { max-width: 38rem }
h2 { margin: 1.75rem 0 .25rem; font-size: 1.1rem }
h3 { margin: 0; font-size: 1rem }
p { margin: .5rem 0 }
ul { margin: 0; padding: 0; list-style: none }
li { padding: .75rem 0; border-top: 1px solid #8e8ea955 }
li p { margin: .15rem 0 }
.row { display: flex; flex-wrap: wrap; justify-content: space-between; gap: .25rem 1rem }
.actions { display: flex; flex-wrap: wrap; gap: .5rem; margin-top: .6rem }
.actions button, .actions .button { width: auto; margin: 0; padding: .5rem .9rem }
button.quiet { background: none; color: inherit; box-shadow: inset 0 0 0 1px var(--edge) }
.note { margin: 1rem 0; padding: .5rem 1rem; border-left: 4px solid var(--accent);
  background: var(--page) }
.note h2 { margin-top: .5rem }
code { user-select: all }
a { color: inherit }
img { display: block; width: 100%; height: auto; max-height: 16rem; margin: 0 0 1rem;
  object-fit: contain }
.soft { color: var(--soft); white-space: pre-line }
.small { font-size: .85rem }
.amount { margin: 0; font-size: 2rem; font-weight: 700 }
.test { margin: 0 0 1rem; padding: .35rem .75rem; border-radius: .4rem; background: #fae7b9;
  color: #5c3a00; font-size: .85rem }
.good { color: var(--good) }
.bad { color: var(--bad) }
label { display: block; margin-top: 1rem; font-size: .9rem; font-weight: 600 }
label span { font-weight: 400 }
input, select, textarea { display: block; width: 100%; margin-top: .25rem; padding: .65rem .75rem;
  font: 400 1rem system-ui, sans-serif; border: 1px solid var(--edge); border-radius: .4rem;
  background: var(--card); color: inherit }
fieldset { display: flex; flex-wrap: wrap; gap: .5rem; margin: 1rem 0 0; padding: 0; border: 0 }
legend { margin-bottom: .25rem; padding: 0; font-size: .9rem; font-weight: 600 }
fieldset label { display: flex; align-items: center; gap: .4rem; margin: 0; padding: .6rem .75rem;
  border: 1px solid var(--edge); border-radius: .4rem }
fieldset input { width: auto; margin: 0 }
.sums { margin-top: 1.25rem }
.sums li { padding: .4rem 0; flex-wrap: nowrap }
.sums li > :last-child { white-space: nowrap }
img.logo { width: auto; max-width: 60%; max-height: 3rem }
button, .button { display: block; width: 100%; margin-top: 1.25rem; padding: .8rem; border: 0;
  border-radius: .4rem; background: var(--accent); color: var(--on-accent); font: inherit; font-weight: 600;
  text-align: center; text-decoration: none; cursor: pointer }
button + button { margin-top: .6rem }
:focus-visible { outline: 2px solid #7b79ff; outline-offset: 2px }
.aside { position: absolute; left: -200vw }`;
